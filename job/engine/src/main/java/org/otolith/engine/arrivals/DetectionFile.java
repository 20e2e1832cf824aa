package org.otolith.engine.arrivals;

import com.fasterxml.sort.DataReader;
import com.fasterxml.sort.DataReaderFactory;
import com.fasterxml.sort.DataWriter;
import com.fasterxml.sort.DataWriterFactory;
import com.fasterxml.sort.SortConfig;
import com.fasterxml.sort.Sorter;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import org.jspecify.annotations.Nullable;

/** Rows in a temporary file, which is sorted on disk so that memory does not grow with the table. */
final class DetectionFile {
    private static final long SORT_MEMORY_BYTES = 32 << 20;

    private static final int BUFFER_BYTES = 1 << 16;

    private final Path folder;
    private final Path path;

    DetectionFile(Path folder) throws IOException {
        this.folder = folder;
        path = Files.createTempFile(folder, "rows", null);
    }

    Writer writer() throws IOException {
        return new Writer(Files.newOutputStream(path));
    }

    Reader reader() throws IOException {
        return new Reader(Files.newInputStream(path));
    }

    /** Gives the rows in a new file, and deletes this one. */
    DetectionFile sorted(Comparator<Detection> order) throws IOException {
        SortConfig config = new SortConfig()
                .withMaxMemoryUsage(SORT_MEMORY_BYTES)
                .withTempFileProvider(
                        () -> Files.createTempFile(folder, "sort", null).toFile());
        DataReaderFactory<Detection> readers = new DataReaderFactory<>() {
            @Override
            public DataReader<Detection> constructReader(InputStream in) {
                return new Reader(in);
            }
        };
        DataWriterFactory<Detection> writers = new DataWriterFactory<>() {
            @Override
            public DataWriter<Detection> constructWriter(OutputStream out) {
                return new Writer(out);
            }
        };
        DetectionFile sorted = new DetectionFile(folder);
        try (Reader in = reader();
                Writer out = sorted.writer()) {
            new Sorter<>(config, readers, writers, order).sort(in, out);
        }
        delete();
        return sorted;
    }

    void delete() throws IOException {
        Files.delete(path);
    }

    /** Gives null after the last row. */
    static final class Reader extends DataReader<Detection> implements Closeable {
        /** The objects of one row, with empty texts. */
        private static final int ROW_BYTES = 240;

        private final DataInputStream in;

        private Reader(InputStream in) {
            this.in = new DataInputStream(new BufferedInputStream(in, BUFFER_BYTES));
        }

        @Override
        public @Nullable Detection readNext() throws IOException {
            int hydrophone = in.read();
            return hydrophone < 0 ? null : Detection.read(hydrophone, in);
        }

        @Override
        public int estimateSizeInBytes(Detection row) {
            return ROW_BYTES
                    + Character.BYTES
                            * (row.node().length()
                                    + row.run().length()
                                    + row.message().length());
        }

        @Override
        public void close() throws IOException {
            in.close();
        }
    }

    /** Starts each row with a byte for its hydrophone, by which the reader finds the file's end. */
    static final class Writer extends DataWriter<Detection> implements Closeable {
        private final DataOutputStream out;

        private Writer(OutputStream out) {
            this.out = new DataOutputStream(new BufferedOutputStream(out, BUFFER_BYTES));
        }

        @Override
        public void writeEntry(Detection row) {
            try {
                out.write(row.hydrophone());
                row.write(out);
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }

        @Override
        public void close() throws IOException {
            out.close();
        }
    }
}
