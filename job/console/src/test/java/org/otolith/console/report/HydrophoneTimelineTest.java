package org.otolith.console.report;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Instant;
import java.util.BitSet;
import org.junit.jupiter.api.Test;
import org.otolith.console.page.PacketView;
import org.otolith.modem.dsp.ComplexArray;
import org.otolith.modem.kernel.Kernels;

class HydrophoneTimelineTest {
    @Test
    void anArraysLatePacketLiesInTheRunThatItWasHeardIn() {
        HydrophoneTimeline strip = new HydrophoneTimeline("pier", Kernels.best().fft(Spectrogram.FRAME_SAMPLES), 1000);
        for (int run = 0; run < 3; run++) {
            strip.beginStretch(0, Instant.ofEpochSecond(600L * run));
            strip.add(new ComplexArray(5000));
        }
        assertThat(strip.place(new PacketView("pier", 1, PacketView.Outcome.ARRAY, 604.5, 4.5, "00", 0.0, 0)))
                .isEqualTo(9.5);
        assertThat(strip.place(new PacketView("pier", 1, PacketView.Outcome.DECODED, 1204.5, 4.5, "00", 0.0, 0)))
                .isEqualTo(14.5);
    }

    @Test
    void aTonesMarkKeepsItsTimeAndFrequencyWhenColumnsAreMerged() {
        Spectrogram picture = new Spectrogram(Kernels.best().fft(Spectrogram.FRAME_SAMPLES), 6400);
        picture.add(new ComplexArray(6400));
        picture.mark(0.505, 0.535, -300);
        picture.mark(0, 1, 2500);
        picture.coarsen();
        assertThat(picture.columnS()).isEqualTo(0.02);
        assertThat(BitSet.valueOf(picture.marks()).stream())
                .containsExactly(25 * Spectrogram.BINS + 17, 26 * Spectrogram.BINS + 17);
    }
}
