package org.otolith.cli.option;

import java.util.List;
import java.util.Optional;
import org.otolith.engine.option.YamlFile;
import org.otolith.modem.check.Require;
import org.otolith.sim.Sending;

/** Reads the keys of a scenario's file that say how a node sends each message. */
final class SendingKeys {
    static final List<String> ALL = List.of("copies", "copies-within", "parts", "spare");

    private SendingKeys() {}

    static Sending read(YamlFile file, Sending base) {
        ScenarioValues.requireNotBoth(file, "copies", "parts", "how a message is sent");
        Optional<Integer> copies = file.get("copies", Integer::parseInt);
        Optional<Double> withinS = file.get("copies-within", ScenarioValues::seconds);
        Optional<Integer> parts = file.get("parts", Integer::parseInt);
        Optional<Integer> spare = file.get("spare", Integer::parseInt);
        Require.that(
                withinS.isEmpty() || copies.isPresent(), "copies-within needs copies; add 'copies: 3', for example.");
        Require.that(spare.isEmpty() || parts.isPresent(), "spare needs parts; add 'parts: 10', for example.");
        return copies.<Sending>map(count -> new Sending.Copies(count, withinS.orElse(Sending.Copies.USUAL_WITHIN_S)))
                .or(() -> parts.map(count -> new Sending.Parts(count, spare.orElse(0))))
                .orElse(base);
    }
}
