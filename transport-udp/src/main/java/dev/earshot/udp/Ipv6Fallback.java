package dev.earshot.udp;

import static java.util.concurrent.TimeUnit.SECONDS;

import dev.earshot.toolkit.table.BoundedMap;
import dev.earshot.toolkit.time.Backoff;
import dev.earshot.udp.socket.GroupSockets;
import java.net.InetAddress;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.function.LongSupplier;

/**
 * Finds the interfaces on which IPv4 does not reach everybody, as when a reverse-path filter drops
 * another subnet's multicasts. For the event loop only.
 *
 * <p>Where a node has both families, it now and then announces its IPv4 address in the IPv6 group.
 * A node that hears an announcement, but no multicast from that address, sends on IPv6 as well for
 * as long as the announcer is heard there alone.
 */
final class Ipv6Fallback {
  private static final int MAX_HOSTS = 4_096;
  private static final Backoff ANNOUNCEMENTS = new Backoff(SECONDS.toNanos(2), SECONDS.toNanos(60));

  private record Announcer(int index, InetAddress v6) {}

  private record Pair(GroupSockets v4, GroupSockets v6) {
    int index() {
      return v6.membership.index();
    }
  }

  private record Schedule(int sent, long dueNanos) {}

  private final LongSupplier clock;
  private final BoundedMap<InetAddress, Boolean> heardOnV4;
  private final BoundedMap<Announcer, InetAddress> announced;
  private Map<Pair, Schedule> schedules = new HashMap<>();
  private Set<Integer> needed = Set.of();

  Ipv6Fallback(Duration beaconInterval, LongSupplier clock) {
    this.clock = clock;
    long ttlNanos = Recipients.goneAfterNanos(beaconInterval);
    heardOnV4 = new BoundedMap<>(MAX_HOSTS, ttlNanos, clock);
    announced = new BoundedMap<>(MAX_HOSTS, ttlNanos, clock);
  }

  void onAnnouncement(GroupSockets group, InetAddress from, InetAddress v4) {
    if (group.isV6()) {
      announced.put(new Announcer(group.membership.index(), from), v4);
    }
  }

  void onMulticast(GroupSockets group, InetAddress from) {
    if (group.isV6()) {
      onUnicast(group, from);
    } else {
      heardOnV4.put(from, true);
    }
  }

  void onUnicast(GroupSockets group, InetAddress from) {
    if (group.isV6()) {
      Announcer announcer = new Announcer(group.membership.index(), from);
      InetAddress v4 = announced.get(announcer);
      if (v4 != null) {
        announced.put(announcer, v4);
      }
    }
  }

  /** Tells whether the last update found that the node must send in this group too. */
  boolean needs(GroupSockets group) {
    return group.isV6() && needed.contains(group.membership.index());
  }

  /** Judges what has been heard, and tells whether that changes where the node must send. */
  boolean update() {
    Set<Integer> now = new HashSet<>();
    announced.removeExpired();
    announced.forEach(
        (announcer, v4) -> {
          if (heardOnV4.get(v4) == null) {
            now.add(announcer.index());
          }
        });
    if (now.equals(needed)) {
      return false;
    }
    // Announcing afresh makes the other side send on IPv6 too, and spares it the copies.
    schedules
        .keySet()
        .removeIf(pair -> now.contains(pair.index()) && !needed.contains(pair.index()));
    needed = now;
    return true;
  }

  /** Sends the announcements that are due. */
  void announce(Collection<GroupSockets> open) {
    Schedule fresh = new Schedule(0, clock.getAsLong());
    Map<Pair, Schedule> next = new HashMap<>();
    for (GroupSockets v6 : open) {
      for (GroupSockets v4 : open) {
        if (v6.isV6() && !v4.isV6() && v4.membership.index() == v6.membership.index()) {
          Pair pair = new Pair(v4, v6);
          next.put(pair, announceIfDue(pair, schedules.getOrDefault(pair, fresh)));
        }
      }
    }
    schedules = next;
  }

  private Schedule announceIfDue(Pair pair, Schedule schedule) {
    long now = clock.getAsLong();
    if (now - schedule.dueNanos() < 0) {
      return schedule;
    }
    pair.v6().multicast(CookieMessage.announcement(pair.v4().membership.source()).encode());
    return new Schedule(schedule.sent() + 1, now + ANNOUNCEMENTS.delayNanos(schedule.sent()));
  }
}
