package org.otolith.recording;

/** Where a recording's start time can come from. The most trusted source comes first. */
public enum TimeSource {
    GIVEN("--start"),
    HARP("HARP's table"),
    SOUNDTRAP_LOG("the SoundTrap's log"),
    AUDIOMOTH("the AudioMoth's comment"),
    GUANO("the GUANO metadata"),
    BROADCAST_WAV("the Broadcast WAV metadata"),
    FILE_NAME("the file name");

    private final String words;

    TimeSource(String words) {
        this.words = words;
    }

    public String inWords() {
        return words;
    }
}
