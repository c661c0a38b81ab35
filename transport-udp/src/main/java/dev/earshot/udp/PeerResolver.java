package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.spi.Context;
import dev.earshot.spi.Text;
import dev.earshot.udp.config.Addresses;
import dev.earshot.udp.config.PeerName;
import dev.earshot.udp.config.UdpSettings;
import dev.earshot.udp.socket.Daemons;
import dev.earshot.udp.socket.UdpMeters;
import java.net.Inet6Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;

/**
 * Keeps the addresses of {@code udp.peers} fresh. Names are looked up on threads that live only as
 * long as a look-up, so a slow name server holds up nothing else.
 */
final class PeerResolver {
  private static final int THREADS = 4;
  private static final long REFRESH_NANOS = SECONDS.toNanos(5);

  private final Context context;
  private final UdpMeters meters;
  private final int defaultPort;
  private final Runnable onChange;
  private final List<PeerName> names;
  private final Map<PeerName, List<InetSocketAddress>> known = new ConcurrentHashMap<>();
  private final Set<PeerName> underWay = ConcurrentHashMap.newKeySet();
  private final ThreadPoolExecutor threads =
      new ThreadPoolExecutor(
          THREADS,
          THREADS,
          1,
          MILLISECONDS,
          new LinkedBlockingQueue<>(),
          task -> Daemons.of(task, "earshot-udp-names"),
          new ThreadPoolExecutor.DiscardPolicy());
  private long nextRefreshNanos = System.nanoTime();

  PeerResolver(Context context, UdpSettings settings, UdpMeters meters, Runnable onChange) {
    this.context = context;
    this.meters = meters;
    this.defaultPort = settings.port();
    this.onChange = onChange;
    for (PeerName peer : settings.peers()) {
      Addresses.parse(peer.host()).ifPresent(a -> known.put(peer, List.of(withPort(a, peer))));
    }
    names = settings.peers().stream().filter(peer -> !known.containsKey(peer)).toList();
    threads.allowCoreThreadTimeOut(true);
  }

  /** Returns the addresses known now, and starts the look-ups that are due. */
  Set<InetSocketAddress> addresses() {
    if (System.nanoTime() - nextRefreshNanos >= 0) {
      nextRefreshNanos = System.nanoTime() + REFRESH_NANOS;
      for (PeerName name : names) {
        if (underWay.add(name)) {
          threads.execute(() -> lookUp(name));
        }
      }
    }
    Set<InetSocketAddress> addresses = new HashSet<>();
    known.values().forEach(addresses::addAll);
    return addresses;
  }

  void close() {
    threads.shutdownNow();
  }

  /** A name that fails keeps its last addresses. */
  private void lookUp(PeerName name) {
    try {
      List<InetSocketAddress> found =
          Arrays.stream(InetAddress.getAllByName(name.host())).map(a -> withPort(a, name)).toList();
      if (!found.equals(known.put(name, found))) {
        onChange.run();
      }
    } catch (UnknownHostException e) {
      meters.resolveErrors().increment();
      context.warnOnce(
          "udp.peers " + name.host(),
          "The host %s in udp.peers has no address now; the node keeps asking."
              .formatted(Text.quote(name.host())));
    } finally {
      underWay.remove(name);
    }
  }

  private InetSocketAddress withPort(InetAddress address, PeerName name) {
    int scope = address instanceof Inet6Address v6 ? v6.getScopeId() : 0;
    return new InetSocketAddress(Addresses.scoped(address, scope), name.port().orElse(defaultPort));
  }
}
