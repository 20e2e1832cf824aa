package org.otolith.cli.text;

import java.util.List;
import java.util.Locale;
import org.otolith.engine.advice.Advisor;
import org.otolith.engine.link.LinkTotals;
import org.otolith.modem.baseband.LevelMeter;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.HydrophoneStatus;
import org.otolith.schemas.Packet;
import org.otolith.schemas.Transmission;

/** What {@code decode} saw, which senders fail, and what to try. */
public final class DecodeSummary {

    /** Steady noise has its mean level within this of its floor. */
    private static final double STEADY_DB = 1;

    private final Clipping clipping = new Clipping();

    private long packets;
    private long rescued;
    private long transmissions;
    private long onlyTogether;
    private long candidates;
    private long failed;
    private double seconds;
    private double levelEnergy;
    private double noiseEnergy;

    public void add(Packet packet) {
        packets++;

        rescued += packet.getRescued() ? 1 : 0;
    }

    public void add(Transmission transmission) {
        transmissions++;
        onlyTogether += RecordPrinter.decodedAlone(transmission) == 0 ? 1 : 0;
    }

    public void add(HydrophoneStatus status) {
        double durationS = status.getDurationS();
        candidates += status.getCandidates();
        failed += status.getFailed();
        clipping.add(status.getHydrophone(), status.getClippedShare() * durationS, durationS);
        if (status.getLevelDbfs() != null && status.getNoiseDbfs() != null) {
            seconds += durationS;
            levelEnergy += durationS * Math.pow(10, status.getLevelDbfs() / 10);
            noiseEnergy += durationS * Math.pow(10, status.getNoiseDbfs() / 10);
        }
    }

    public void report(
            Messages messages,
            Profile profile,
            List<Advisor> advisors,
            LinkTotals.Result links,
            int files,
            double recordedS) {
        clipping.report(messages);
        for (Advisor advisor : advisors) {
            advisor.summary().forEach(advisor.warns() ? messages::warn : messages::say);
        }
        links.summary().forEach(messages::say);
        messages.tally(String.format(
                Locale.ROOT,
                "Packets: %d in %.1f s of recording%s, %d of them rescued by cancellation.",
                packets,
                recordedS,
                files > 1 ? " in " + files + " files" : "",
                rescued));
        if (transmissions > 0) {
            messages.say(
                    "Transmissions: %s. %s of them decoded only in the array.".formatted(transmissions, onlyTogether));
        }
        if (packets + transmissions > 0 || seconds == 0 || advisors.stream().anyMatch(Advisor::explainsNoPackets)) {
            return;
        }
        double levelDbfs = 10 * Math.log10(levelEnergy / seconds);
        double noiseDbfs = 10 * Math.log10(noiseEnergy / seconds);
        messages.say(String.format(
                Locale.ROOT,
                "The band around %d Hz has a level of %.0f dBFS and a floor of %.0f dBFS. Clipped: "
                        + "%s %%. Candidates: %d, of which %d looked like packets.",
                profile.carrierHz(),
                levelDbfs,
                noiseDbfs,
                Clipping.percent(clipping.share()),
                candidates,
                failed));
        if (!links.namesAFailingSender()) {
            messages.say(advice(levelDbfs, noiseDbfs));
        }
    }

    private String advice(double levelDbfs, double noiseDbfs) {
        if (levelDbfs < LevelMeter.SILENT_DBFS) {
            return "That is digital silence. Check that the hydrophone was connected, that no filter removed the "
                    + "band, and that the sender needs no --profile with another band.";
        }
        return levelDbfs - noiseDbfs > STEADY_DB
                ? "Something comes and goes in the band, with no pilot that was searched for. "
                        + "Try more --users, a higher --max-speed, or the sender's --profile."
                : "The band holds steady noise. Check the sender's carrier against --profile, "
                        + "and that it was sending; for faint senders check --users and --max-speed.";
    }
}
