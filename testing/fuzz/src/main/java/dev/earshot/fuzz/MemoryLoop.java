package dev.earshot.fuzz;

import dev.earshot.udp.socket.Channel;
import dev.earshot.udp.socket.EventLoop;
import dev.earshot.udp.socket.Futures;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.function.BiConsumer;

/** Sockets that reach no network, on the caller's thread and in virtual time. */
final class MemoryLoop implements EventLoop {
  private static final int FIRST_FREE_PORT = 40_000;

  private record Timer(long dueNanos, Runnable task) {}

  private final List<MemoryChannel> open = new ArrayList<>();
  private final Queue<Timer> timers = new PriorityQueue<>(Comparator.comparing(Timer::dueNanos));
  private final BiConsumer<InetSocketAddress, byte[]> onSend;
  private int nextPort = FIRST_FREE_PORT;
  private long now;

  MemoryLoop(BiConsumer<InetSocketAddress, byte[]> onSend) {
    this.onSend = onSend;
  }

  int openSockets() {
    return open.size();
  }

  /** Any number chooses one of the open sockets. */
  void deliver(int socket, InetSocketAddress from, byte[] datagram) {
    open.get(Math.floorMod(socket, open.size())).listener.onDatagram(from, datagram);
  }

  void advance(long nanos) {
    long end = now + nanos;
    while (!timers.isEmpty() && timers.element().dueNanos() <= end) {
      Timer timer = timers.remove();
      now = timer.dueNanos();
      timer.task().run();
    }
    now = end;
  }

  @Override
  public boolean execute(Runnable task) {
    schedule(0, task);
    return true;
  }

  @Override
  public void schedule(long delayNanos, Runnable task) {
    timers.add(new Timer(now + delayNanos, task));
  }

  @Override
  public long nanos() {
    return now;
  }

  @Override
  public CompletableFuture<Channel> open(Channel.Options options, Channel.Listener listener) {
    int port = options.sharesPort() ? options.local().getPort() : nextPort++;
    MemoryChannel channel = new MemoryChannel(port, listener);
    open.add(channel);
    return CompletableFuture.completedFuture(channel);
  }

  @Override
  public void release() {}

  private final class MemoryChannel implements Channel {
    private final int port;
    private final Listener listener;

    MemoryChannel(int port, Listener listener) {
      this.port = port;
      this.listener = listener;
    }

    @Override
    public int port() {
      return port;
    }

    @Override
    public boolean isOpen() {
      return open.contains(this);
    }

    @Override
    public CompletableFuture<?> join(InetAddress group, NetworkInterface nic) {
      return Futures.done();
    }

    @Override
    public CompletableFuture<?> leave(InetAddress group, NetworkInterface nic) {
      return Futures.done();
    }

    @Override
    public void send(byte[] datagram, InetSocketAddress to) {
      onSend.accept(to, datagram);
      listener.onSent(true);
    }

    @Override
    public CompletableFuture<?> close() {
      open.remove(this);
      return Futures.done();
    }
  }
}
