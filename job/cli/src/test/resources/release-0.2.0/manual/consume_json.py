# consume_json.py BROKERS: the same, for a job with --output-encoding json
import json, sys
from confluent_kafka import Consumer

consumer = Consumer({"bootstrap.servers": sys.argv[1], "group.id": "example-json",
                     "auto.offset.reset": "earliest", "isolation.level": "read_committed"})
consumer.subscribe(["otolith.packets"])
while True:
    if (message := consumer.poll(1)) is None:
        continue
    if message.error():
        print(message.error().str(), file=sys.stderr)
    elif not (message.value() or b"").startswith(b"{"):
        print(f"skipped offset {message.offset()} of partition {message.partition()}: not JSON", file=sys.stderr)
    else:
        packet = json.loads(message.value())
        print(packet["hydrophone"], packet["user"], packet["time"], bytes.fromhex(packet["payload"]).rstrip(b"\0"))
