# codec.py
import io
import avro.io, avro.schema

class Codec:
    def __init__(self, name):
        self.schema = avro.schema.parse(open(f"schemas/{name}.avsc").read())
        # avro 1.11 leaves braces around a timestamp's type, which the canonical form must not have.
        form = self.schema.canonical_form.replace('{"type":"long"}', '"long"')
        crc = empty = 0xC15D213AA4D7A795
        for byte in form.encode():
            crc ^= byte
            for _ in range(8):
                crc = crc >> 1 ^ empty * (crc & 1)
        self.header = b"\xc3\x01" + crc.to_bytes(8, "little")

    def encode(self, record):
        out = io.BytesIO()
        avro.io.DatumWriter(self.schema).write(record, avro.io.BinaryEncoder(out))
        return self.header + out.getvalue()

    def decode(self, value):
        if not value.startswith(self.header):
            raise ValueError(f"it starts with {value[:10].hex()}, and a {self.schema.name} with {self.header.hex()}")
        return avro.io.DatumReader(self.schema).read(avro.io.BinaryDecoder(io.BytesIO(value[10:])))
