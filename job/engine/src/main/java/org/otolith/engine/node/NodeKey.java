package org.otolith.engine.node;

import java.io.Serializable;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Optional;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.AESEngine;
import org.bouncycastle.crypto.modes.CCMBlockCipher;
import org.bouncycastle.crypto.modes.CCMModeCipher;
import org.bouncycastle.crypto.params.AEADParameters;
import org.bouncycastle.crypto.params.KeyParameter;
import org.otolith.engine.record.Ids;
import org.otolith.modem.check.Require;
import org.otolith.modem.waveform.Payload;

/**
 * A node's secret key, which is never printed. It seals and opens frames. A sealed frame is a counter of 3 bytes, the
 * data encrypted with AES-128-CCM, and an authentication tag of 4 bytes. The nonce is 8 zero bytes, the user in 2 bytes
 * and the counter, all big-endian.
 */
public final class NodeKey implements Serializable {
    public static final int BYTES = 16;
    public static final int MAX_COUNTER = (1 << 24) - 1;

    private static final long serialVersionUID = 1L;
    private static final int COUNTER_BYTES = 3;
    private static final int TAG_BYTES = 4;
    private static final int NONCE_BYTES = 13;

    /** What a frame takes of the payload. */
    static final int OVERHEAD_BYTES = COUNTER_BYTES + TAG_BYTES;

    private final byte[] secret;

    public NodeKey(byte[] secret) {
        Require.that(secret.length == BYTES, "A key has 16 bytes.");
        this.secret = secret.clone();
    }

    /** The data must fill the frame. */
    Payload seal(int user, int counter, byte[] data) {
        Require.inRange("counter", counter, 0, MAX_COUNTER);
        byte[] frame = new byte[data.length + OVERHEAD_BYTES];
        ByteBuffer.wrap(frame).putInt(counter << Byte.SIZE);
        try {
            byte[] sealed = run(true, user, counter, data, 0);
            System.arraycopy(sealed, 0, frame, COUNTER_BYTES, sealed.length);
        } catch (InvalidCipherTextException e) {
            throw new IllegalStateException("Only opening checks a tag.", e);
        }
        return Payload.of(frame);
    }

    /** The data, if the tag is right. */
    Optional<byte[]> open(int user, Payload frame) {
        try {
            return Optional.of(run(false, user, counterOf(frame), frame.bytes(), COUNTER_BYTES));
        } catch (InvalidCipherTextException e) {
            return Optional.empty();
        }
    }

    static int counterOf(Payload frame) {
        return ByteBuffer.wrap(frame.bytes()).getInt() >>> Byte.SIZE;
    }

    /** Tells keys apart in a checkpoint, which so holds none of them. */
    long fingerprint() {
        MessageDigest digest = Ids.digest();
        Ids.add(digest, "otolith node key");
        return ByteBuffer.wrap(digest.digest(secret)).getLong();
    }

    private byte[] run(boolean sealing, int user, int counter, byte[] input, int from)
            throws InvalidCipherTextException {
        byte[] nonce = ByteBuffer.allocate(NONCE_BYTES)
                .putLong(NONCE_BYTES - Long.BYTES, (long) user << 24 | counter)
                .array();
        CCMModeCipher cipher = CCMBlockCipher.newInstance(AESEngine.newInstance());
        cipher.init(sealing, new AEADParameters(new KeyParameter(secret), Byte.SIZE * TAG_BYTES, nonce));
        byte[] output = new byte[cipher.getOutputSize(input.length - from)];
        cipher.doFinal(output, cipher.processBytes(input, from, input.length - from, output, 0));
        return output;
    }

    @Override
    public String toString() {
        return "[hidden]";
    }
}
