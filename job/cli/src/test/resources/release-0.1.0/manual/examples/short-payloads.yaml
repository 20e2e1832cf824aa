# A scenario whose packets carry 4 bytes, and zeros after them.
based-on: load-200
padding-bytes: 19
