# produce.py BROKERS FILE [HYDROPHONE]: sends a mono 16-bit WAV file
import sys, wave
from datetime import datetime, timedelta, timezone
from confluent_kafka import Producer
from codec import Codec

codec, name = Codec("SampleBlock"), sys.argv[3] if len(sys.argv) > 3 else "pier"
producer = Producer({"bootstrap.servers": sys.argv[1], "enable.idempotence": True, "partitioner": "murmur2_random"})
failures = []
wav, start = wave.open(sys.argv[2]), datetime.now(timezone.utc)
rate = wav.getframerate()
while (first := wav.tell()) < wav.getnframes():
    samples = wav.readframes(rate // 10)
    producer.produce("otolith.samples", key=name, value=codec.encode({
        "hydrophone": name, "run": start.isoformat(), "first_sample": first,
        "time": start + timedelta(seconds=first / rate), "sample_rate_hz": rate,
        "encoding": "INT16", "samples": samples, "last": wav.tell() == wav.getnframes()}),
        on_delivery=lambda error, _: error and failures.append(error))
    producer.poll(0)
sys.exit(f"the broker did not take every block {failures[:1]}" if producer.flush(60) or failures else 0)
