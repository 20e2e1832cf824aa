package org.otolith.it.broker;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.apache.kafka.common.message.ApiVersionsResponseData;
import org.apache.kafka.common.protocol.ApiKeys;
import org.apache.kafka.common.protocol.ByteBufferAccessor;
import org.apache.kafka.common.protocol.MessageUtil;

/**
 * Stands before a broker, and takes the requests that came with Kafka 3.0 out of its list of versions. A client then
 * refuses them just as it does at an older broker. The broker's listener must advertise this proxy's port.
 */
public final class OldBrokerProxy implements AutoCloseable {
    private static final Set<Short> UNKNOWN = Set.of(ApiKeys.DESCRIBE_TRANSACTIONS.id, ApiKeys.LIST_TRANSACTIONS.id);

    private final ServerSocket server = new ServerSocket(0, 50, InetAddress.getByName("127.0.0.1"));
    private final ExecutorService threads = Executors.newCachedThreadPool();

    private interface Change {
        byte[] of(ByteBuffer frame);
    }

    public OldBrokerProxy(int brokerPort) throws IOException {
        threads.submit(() -> {
            while (true) {
                connect(server.accept(), brokerPort);
            }
        });
    }

    public int port() {
        return server.getLocalPort();
    }

    private void connect(Socket client, int brokerPort) throws IOException {
        Socket broker = new Socket(server.getInetAddress(), brokerPort);
        Map<Integer, Short> askedVersions = new ConcurrentHashMap<>();
        copy(client, broker, request -> {
            // A request starts with its key, its version and its number.
            if (request.getShort(0) == ApiKeys.API_VERSIONS.id) {
                askedVersions.put(request.getInt(4), request.getShort(2));
            }
            return request.array();
        });
        copy(broker, client, response -> {
            int number = response.getInt();
            Short version = askedVersions.remove(number);
            if (version == null) {
                return response.array();
            }
            var versions = new ApiVersionsResponseData(new ByteBufferAccessor(response), version);
            versions.apiKeys().removeIf(api -> UNKNOWN.contains(api.apiKey()));
            ByteBuffer body =
                    MessageUtil.toByteBufferAccessor(versions, version).buffer();
            return ByteBuffer.allocate(Integer.BYTES + body.remaining())
                    .putInt(number)
                    .put(body)
                    .array();
        });
    }

    private void copy(Socket from, Socket to, Change change) {
        threads.submit(() -> {
            try (from;
                    to) {
                to.setTcpNoDelay(true);
                DataInputStream in = new DataInputStream(from.getInputStream());
                DataOutputStream out = new DataOutputStream(to.getOutputStream());
                while (true) {
                    byte[] frame = change.of(ByteBuffer.wrap(in.readNBytes(in.readInt())));
                    out.writeInt(frame.length);
                    out.write(frame);
                }
            }
        });
    }

    @Override
    public void close() throws IOException {
        server.close();
        threads.shutdown();
    }
}
