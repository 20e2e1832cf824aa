# consume.py BROKERS: prints packets as they come
import sys
from confluent_kafka import Consumer
from codec import Codec

codec = Codec("Packet")
consumer = Consumer({"bootstrap.servers": sys.argv[1], "group.id": "example",
                     "auto.offset.reset": "earliest", "isolation.level": "read_committed"})
consumer.subscribe(["otolith.packets"])
while True:
    if (message := consumer.poll(1)) is None:
        continue
    if message.error():
        print(message.error().str(), file=sys.stderr)
        continue
    try:
        packet = codec.decode(message.value() or b"")
    except ValueError as unknown:  # another schema's fingerprint, or JSON
        print(f"skipped offset {message.offset()} of partition {message.partition()}: {unknown}", file=sys.stderr)
        continue
    print(packet["hydrophone"], packet["user"], packet["time"], packet["payload"].rstrip(b"\0"))
