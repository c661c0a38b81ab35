package dev.earshot.fuzz;

import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Context.Counter;
import dev.earshot.spi.Setting;
import dev.earshot.spi.Transport.Receiver;
import dev.earshot.udp.SocketManager;
import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.config.InterfaceScan;
import dev.earshot.udp.config.Nic;
import dev.earshot.udp.config.Subnet;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.socket.Endpoint;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * The UDP transport's own datagrams, at any of its sockets and from any of 256 addresses. The
 * sockets are in memory. An input also fails if an address gets what it has not earned: a stranger
 * more than the answers to its challenges, or a member more than cookies before it has echoed one.
 *
 * <pre>
 * step = action 1 | socket 1 | sender 1 | length 1 | datagram
 * </pre>
 */
final class UdpDatagrams implements Target {
  private static final int COOKIE_BYTES = 10;
  private static final int MAX_STEPS = 256;

  /** A datagram that begins with this stands for one that the node can open. */
  private static final byte SOUND = (byte) 0xea;

  private static final List<String> HOSTS =
      List.of(
          "10.0.0.2",
          "10.0.0.3",
          "10.0.0.1",
          "169.254.7.7",
          "fe80::2",
          "fe80::3",
          "fd00::2",
          "fe80::1");
  private static final Nic LAN =
      new Nic(
          "lan",
          2,
          Nic.Kind.SHARED,
          List.of(
              new Subnet(Addresses.of("10.0.0.1"), 24), new Subnet(Addresses.of("fe80::1"), 64)));

  private enum Action {
    DELIVER,
    /** Answers the last challenge to the sender, whose cookie a fuzzer could not guess. */
    ECHO,
    BROADCAST,
    WAIT
  }

  /** A challenge, an announcement and a whole call, each at every socket. */
  @Override
  public List<byte[]> seeds() {
    return Stream.of(
            "00%1$02x000aeb010102030405060708",
            "00%1$02x040aeb0249507634a9fe070703000f0002000000",
            "00%1$02x000cea000000000000000000000001%1$02x000002000000")
        .map(
            steps -> {
              StringBuilder all = new StringBuilder();
              for (int socket = 0; socket < 8; socket++) {
                all.append(steps.formatted(socket));
              }
              return HexFormat.of().parseHex(all);
            })
        .toList();
  }

  @Override
  public void feed(byte[] input) throws IOException {
    Trial trial = new Trial();
    ByteBuffer in = ByteBuffer.wrap(input);
    for (int step = 0; step < MAX_STEPS && in.remaining() >= 4; step++) {
      Action action = Action.values()[Math.floorMod(in.get(), Action.values().length)];
      int socket = in.get();
      int sender = in.get() & 0xff;
      int length = in.get() & 0xff;
      byte[] datagram = new byte[Math.min(length, in.remaining())];
      in.get(datagram);
      trial.take(action, socket, sender, datagram);
    }
    trial.end();
  }

  private static final class Trial implements Receiver {
    private final Set<InetSocketAddress> members = new HashSet<>();
    private final Set<InetSocketAddress> echoed = new HashSet<>();
    private final Map<InetSocketAddress, Integer> answersOwed = new HashMap<>();
    private final Map<InetSocketAddress, byte[]> challenges = new HashMap<>();
    private final MemoryLoop loop = new MemoryLoop(this::onSend);
    private final SocketManager sockets;

    Trial() throws IOException {
      Context context = withDefaults();
      sockets = new SocketManager(context, UdpSettings.of(context), loop, this);
      // The sockets in memory never look at the handle.
      NetworkInterface any = NetworkInterface.getNetworkInterfaces().nextElement();
      sockets.onScan(new InterfaceScan(List.of(LAN), Map.of(LAN.index(), any)));
    }

    void take(Action action, int socket, int sender, byte[] datagram) {
      InetSocketAddress from =
          new InetSocketAddress(
              Addresses.of(HOSTS.get(sender % HOSTS.size())), 50_000 + sender / HOSTS.size());
      switch (action) {
        case DELIVER -> {
          answersOwed.merge(from, datagram.length == COOKIE_BYTES ? 1 : 0, Integer::sum);
          deliver(socket, from, datagram);
        }
        case ECHO -> {
          byte[] cookie = challenges.remove(from);
          if (cookie != null) {
            echoed.add(from);
            cookie[1] = 2;
            deliver(socket, from, cookie);
          }
        }
        case BROADCAST -> sockets.broadcast(new byte[100]);
        case WAIT -> loop.advance(MILLISECONDS.toNanos(100L * sender));
      }
    }

    private void deliver(int socket, InetSocketAddress from, byte[] datagram) {
      if (loop.openSockets() > 0) {
        loop.deliver(socket, from, datagram);
      }
    }

    void end() {
      var closed = sockets.close();
      loop.advance(MILLISECONDS.toNanos(1_000));
      if (!closed.isDone() || closed.isCompletedExceptionally() || loop.openSockets() > 0) {
        throw new AssertionError("The sockets did not close");
      }
    }

    @Override
    public void receive(Object from, ByteBuffer datagram) {
      receive(from, datagram, run -> {});
    }

    /** Answers each sound datagram by unicast, as a node may. */
    @Override
    public void receive(Object from, ByteBuffer datagram, LongConsumer onOpened) {
      if (datagram.remaining() > COOKIE_BYTES && datagram.get(0) == SOUND) {
        members.add((Endpoint) from);
        onOpened.accept(datagram.get(1));
        sockets.unicast((Endpoint) from, new byte[100]);
      }
    }

    private void onSend(InetSocketAddress to, byte[] datagram) {
      boolean earned;
      if (to.getAddress().isMulticastAddress()) {
        earned = true;
      } else if (datagram.length != COOKIE_BYTES) {
        earned = members.contains(to) && echoed.contains(to);
      } else if (datagram[1] == 1) {
        earned = members.contains(to);
        challenges.put(to, datagram.clone());
      } else {
        earned = answersOwed.merge(to, -1, Integer::sum) >= 0;
      }
      if (!earned) {
        throw new AssertionError(to + " got " + HexFormat.of().formatHex(datagram));
      }
    }
  }

  private static Context withDefaults() {
    return (Context)
        Proxy.newProxyInstance(
            Context.class.getClassLoader(),
            new Class<?>[] {Context.class},
            (proxy, method, args) ->
                switch (method.getName()) {
                  case "get" -> defaultOf((Setting<?>) args[0]);
                  case "counter" -> (Counter) amount -> {};
                  case "beaconInterval" -> Duration.ofSeconds(2);
                  case "gauge", "warnOnce" -> true;
                  default -> throw new UnsupportedOperationException(method.getName());
                });
  }

  private static Object defaultOf(Setting<?> setting) {
    return setting.parser().apply(setting.defaultValue());
  }
}
