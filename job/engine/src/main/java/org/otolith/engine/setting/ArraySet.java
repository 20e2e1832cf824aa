package org.otolith.engine.setting;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.otolith.modem.array.HydrophoneArray;
import org.otolith.modem.check.Require;

/** The configured arrays. It finds the array that a hydrophone belongs to. */
public final class ArraySet implements Serializable {
    public static final ArraySet NONE = new ArraySet(List.of());

    private static final long serialVersionUID = 1L;

    private final List<HydrophoneArray> arrays;
    private final Map<String, HydrophoneArray> byHydrophone = new HashMap<>();

    public ArraySet(List<HydrophoneArray> arrays) {
        this.arrays = List.copyOf(arrays);
        for (HydrophoneArray array : arrays) {
            for (String hydrophone : array.hydrophones()) {
                Require.that(
                        byHydrophone.put(hydrophone, array) == null,
                        "The hydrophone " + hydrophone + " is in two arrays; keep it in one.");
            }
        }
    }

    public List<HydrophoneArray> all() {
        return arrays;
    }

    public boolean isEmpty() {
        return arrays.isEmpty();
    }

    public boolean has(String hydrophone) {
        return byHydrophone.containsKey(hydrophone);
    }

    /** The name of its array, or else its own. Records with one key stay in order. */
    public String keyOf(String hydrophone) {
        HydrophoneArray array = byHydrophone.get(hydrophone);
        return array == null ? hydrophone : array.name();
    }
}
