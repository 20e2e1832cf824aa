package org.otolith.modem.check;

/** A setting that cannot be used. The message names the setting and what it may be. */
public final class SettingException extends IllegalArgumentException {
    private static final long serialVersionUID = 1L;

    public SettingException(String sentence, Throwable cause) {
        super(sentence, cause);
    }

    public SettingException(String message) {
        super(message);
    }
}
