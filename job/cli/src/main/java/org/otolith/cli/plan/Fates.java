package org.otolith.cli.plan;

import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.otolith.sim.score.Score;

/** Some messages' fates, and the figures that follow from them. */
public record Fates(List<Fate> all) {
    public Fates where(Predicate<Fate> chosen) {
        return new Fates(all.stream().filter(chosen).toList());
    }

    public Fates ofGroup(Group group) {
        return where(fate -> fate.group().equals(group.name()));
    }

    public Share delivered() {
        return share(fate -> fate.lostTo().isEmpty());
    }

    /** Of the messages that were sent. */
    public Share placed() {
        return share(fate -> fate.errorM().isPresent());
    }

    private Share share(Predicate<Fate> good) {
        return new Share(byScene().stream()
                .map(scene -> new Score(
                        scene.all.size(), scene.where(good.negate()).all.size(), 0, 0))
                .toList());
    }

    public List<Fates> byScene() {
        return all.stream()
                .collect(Collectors.groupingBy(Fate::scene, TreeMap::new, Collectors.toList()))
                .values()
                .stream()
                .map(Fates::new)
                .toList();
    }

    /** The lost messages' causes with their counts, the commonest first, as in "collision 3, faint 1". */
    public String causes() {
        return all.stream()
                .flatMap(fate -> fate.lostTo().stream())
                .collect(Collectors.groupingBy(cause -> cause, TreeMap::new, Collectors.counting()))
                .entrySet()
                .stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .map(cause -> cause.getKey() + " " + cause.getValue())
                .collect(Collectors.joining(", "));
    }

    /** The error that this share of the positions stays within. Empty if there are none. */
    public OptionalDouble errorM(double share) {
        double[] errorsM = all.stream()
                .flatMapToDouble(fate -> fate.errorM().stream())
                .sorted()
                .toArray();
        return errorsM.length == 0
                ? OptionalDouble.empty()
                : OptionalDouble.of(errorsM[(int) Math.ceil(share * errorsM.length) - 1]);
    }
}
