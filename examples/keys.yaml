# USER: 32 hex digits. This key is public; make your own with `otolith keys`.
# Keep this file readable by its owner alone.
7: 000102030405060708090a0b0c0d0e0f
