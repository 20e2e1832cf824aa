package org.otolith.pipeline.operator;

import org.apache.flink.api.common.functions.OpenContext;
import org.apache.flink.metrics.Counter;
import org.apache.flink.streaming.api.functions.ProcessFunction;
import org.apache.flink.util.Collector;
import org.otolith.engine.array.BlockNotice;
import org.otolith.engine.record.Block;
import org.otolith.engine.record.RawRecord;
import org.otolith.engine.setting.ArraySet;
import org.otolith.modem.waveform.Profile;
import org.otolith.schemas.MalformedRecordException;
import org.otolith.schemas.RecordCodec;

/** Parses and checks each record of the samples topic. An invalid one goes to the rejects, and the job goes on. */
public final class ParseFunction extends ProcessFunction<RawRecord, Block> {
    private static final long serialVersionUID = 1L;

    private final Profile profile;
    private final ArraySet arrays;

    private transient Counter rejects;

    public ParseFunction(Profile profile, ArraySet arrays) {
        this.arrays = arrays;
        this.profile = profile;
    }

    @Override
    public void open(OpenContext context) {
        rejects = Metrics.of(getRuntimeContext()).counter("rejects");
    }

    @Override
    public void processElement(RawRecord record, Context context, Collector<Block> out) {
        try {
            Block block = Block.of(RecordCodec.SAMPLES.decode(record.value().array()), profile);
            if (arrays.has(block.origin().hydrophone())) {
                context.output(SideOutputs.BLOCK_NOTICES, BlockNotice.of(block));
            }
            out.collect(block);
        } catch (MalformedRecordException e) {
            rejects.inc();
            context.output(SideOutputs.REJECTS, record.reject(String.valueOf(e.getMessage())));
        }
    }
}
