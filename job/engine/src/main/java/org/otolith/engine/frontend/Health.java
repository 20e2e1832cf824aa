package org.otolith.engine.frontend;

import org.otolith.engine.pass.PacketCounts;
import org.otolith.modem.baseband.LevelMeter;
import org.otolith.schemas.HydrophoneStatus;

/** A hydrophone's levels and counts since its last status. The next status reports them, and they start again. */
public final class Health {
    public final LevelMeter levels = new LevelMeter();
    public final PacketCounts counts = new PacketCounts();

    /** Of all blocks, used or not. A status falls due by this, so that a stream of repeats shows too. */
    public double offeredS;

    public double usedS;
    public double clippedS;
    public int gaps;
    public double gapS;
    public int lateBlocks;
    public int repeatedBlocks;

    HydrophoneStatus.Builder toStatus() {
        return HydrophoneStatus.newBuilder()
                .setDurationS(usedS)
                .setLevelDbfs(levels.levelDbfs().orElse(null))
                .setNoiseDbfs(levels.noiseDbfs().orElse(null))
                .setClippedShare(usedS > 0 ? (float) (clippedS / usedS) : 0)
                .setGaps(gaps)
                .setGapS(gapS)
                .setLateBlocks(lateBlocks)
                .setRepeatedBlocks(repeatedBlocks)
                .setCandidates(counts.candidates)
                .setDecoded(0)
                .setFailed(0);
    }
}
