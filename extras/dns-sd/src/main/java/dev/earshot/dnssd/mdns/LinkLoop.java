package dev.earshot.dnssd.mdns;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import dev.earshot.spi.Text;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.net.SocketException;
import java.nio.ByteBuffer;
import java.nio.channels.DatagramChannel;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;

/** A thread that follows the host's interfaces, and runs a handler on each that is up. */
public final class LinkLoop {
  private static final long POLL_MILLIS = 1_000;
  private static final int MAX_DATAGRAM_BYTES = 9_000;

  /** A flood on one socket must not keep the timers and the other links waiting. */
  private static final int DATAGRAMS_PER_TURN = 64;

  private record Running(LinkSockets sockets, LinkHandler handler) {}

  private final Set<String> chosen;
  private final Function<Sender, LinkHandler> factory;
  private final Consumer<String> warn;
  private final Selector selector = Selector.open();
  private final Thread thread = new Thread(this::run, "earshot-dns-sd");
  private final Map<Integer, Running> links = new HashMap<>();
  private final ByteBuffer buffer = ByteBuffer.allocate(MAX_DATAGRAM_BYTES);
  private final long began = System.nanoTime();
  private long pollAt;
  private volatile boolean isClosed;

  /** With no name chosen, it takes every interface with multicast but loopback and tunnels. */
  public LinkLoop(Set<String> chosen, Function<Sender, LinkHandler> factory, Consumer<String> warn)
      throws IOException {
    this.chosen = chosen;
    this.factory = factory;
    this.warn = warn;
    thread.setDaemon(true);
  }

  public void start() {
    thread.start();
  }

  /** Has every handler's {@code tick} called soon. Safe from any thread. */
  public void wake() {
    selector.wakeup();
  }

  /** Closes the handlers, and waits until their goodbyes are out. Safe from any other thread. */
  public void close() {
    isClosed = true;
    wake();
    try {
      thread.join();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }

  private void run() {
    try (selector) {
      while (!isClosed) {
        selector.select(this::read, Math.max(1, turn() - now()));
      }
    } catch (IOException e) {
      warn.accept("The bridge has stopped: " + e.getMessage());
    } finally {
      List.copyOf(links.keySet()).forEach(this::drop);
    }
  }

  private long turn() {
    try {
      if (now() >= pollAt) {
        pollAt = now() + POLL_MILLIS;
        followInterfaces();
      }
      long next = pollAt;
      for (Running link : links.values()) {
        next = Math.min(next, link.handler.tick(now()));
      }
      return next;
    } catch (SocketException | RuntimeException e) {
      warn.accept("The bridge met an error, and goes on: " + e);
      return pollAt;
    }
  }

  private void followInterfaces() throws SocketException {
    Set<Integer> gone = new HashSet<>(links.keySet());
    Set<String> missing = new HashSet<>(chosen);
    for (NetworkInterface card : NetworkInterface.networkInterfaces().toList()) {
      try {
        if (isUsable(card)) {
          missing.remove(card.getName());
          follow(card);
          gone.remove(card.getIndex());
        }
      } catch (IOException e) {
        gone.add(card.getIndex());
        warn.accept(
            "Cannot use UDP port %d on %s, and will try again: %s"
                .formatted(Packet.PORT, card.getName(), e.getMessage()));
      }
    }
    gone.forEach(this::drop);
    missing.forEach(
        name -> warn.accept("The bridge waits for the interface " + Text.quote(name) + "."));
    if (links.isEmpty() && chosen.isEmpty()) {
      warn.accept("The bridge waits for an interface with multicast.");
    }
  }

  private boolean isUsable(NetworkInterface card) throws SocketException {
    boolean isWanted =
        chosen.isEmpty()
            ? card.supportsMulticast() && !card.isLoopback() && !card.isPointToPoint()
            : chosen.contains(card.getName());
    return isWanted && card.isUp() && !card.getInterfaceAddresses().isEmpty();
  }

  private void follow(NetworkInterface card) throws IOException {
    Link link = Link.of(card);
    Running running = links.get(link.index());
    if (running == null) {
      LinkSockets sockets = new LinkSockets(link);
      try {
        sockets.open(card, link, selector, link.index());
        links.put(link.index(), new Running(sockets, factory.apply(sockets)));
      } catch (IOException | RuntimeException e) {
        sockets.close();
        throw e;
      }
    } else if (!link.equals(running.sockets.link())) {
      running.sockets.open(card, link, selector, link.index());
      running.handler.onLinkChanged(now());
    }
  }

  private void drop(int index) {
    Running running = links.remove(index);
    if (running != null) {
      try {
        running.handler.close();
      } finally {
        running.sockets.close();
      }
    }
  }

  private void read(SelectionKey key) {
    Running running = links.get((Integer) key.attachment());
    for (int i = 0; running != null && i < DATAGRAMS_PER_TURN; i++) {
      try {
        var from = (InetSocketAddress) ((DatagramChannel) key.channel()).receive(buffer.clear());
        if (from == null) {
          return;
        }
        Packet packet = Packet.parse(Arrays.copyOf(buffer.array(), buffer.position()));
        // A response from another port is to be ignored (RFC 6762, 6).
        if (running.sockets.accepts(from)
            && (!packet.isResponse() || from.getPort() == Packet.PORT)) {
          running.handler.onPacket(packet, from, now());
        }
      } catch (IOException expected) {
        // Any program on the link can send junk.
      } catch (RuntimeException e) {
        warn.accept("The bridge could not handle a datagram: " + e);
      }
    }
  }

  private long now() {
    return NANOSECONDS.toMillis(System.nanoTime() - began);
  }
}
