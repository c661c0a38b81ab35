package dev.earshot.dnssd.mdns;

import dev.earshot.dnssd.mdns.RecordCache.Cached;
import java.net.Inet4Address;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.PTRRecord;
import org.xbill.DNS.Record;
import org.xbill.DNS.SRVRecord;
import org.xbill.DNS.TXTRecord;
import org.xbill.DNS.Type;

/** Follows the instances of some service types on one link (RFC 6762, 5.2; RFC 6763, 4 to 6). */
public final class Browser implements LinkHandler {
  /** Is told what the browser finds. */
  public interface Listener {
    /**
     * The instance is null once it has gone. Until then it is also told every 10 s, since the
     * host's routes to it change without notice.
     */
    void onChange(Name name, @Nullable Instance instance);

    void onOverflow(int maxRecords);
  }

  /** A burst of packets leads to one review of the cache. */
  private static final long REVIEW_MILLIS = 20;

  /**
   * So long does a new instance wait for a TXT record (RFC 6763, 6.1) and an address of IPv4. Two
   * bridges that took the first address to come could list one device under two.
   */
  private static final long PATIENCE_MILLIS = 1_500;

  private static final long DOUBT_MILLIS = 10_000;
  private static final long RETELL_MILLIS = 10_000;

  /** The times of a repeated query: 1 s apart, then twice as far each time, up to an hour. */
  private static final class Repeats {
    long dueAt;
    private long gap = 1_000;

    Repeats(long dueAt) {
      this.dueAt = dueAt;
    }

    boolean takeIfDue(long now) {
      if (now < dueAt) {
        return false;
      }
      dueAt = now + gap;
      gap = Math.min(2 * gap, 3_600_000);
      return true;
    }
  }

  /** An instance to which a pointer leads. */
  private static final class Listed {
    final long since;
    boolean isIgnored;
    @Nullable Repeats resolving;
    @Nullable Instance reported;

    Listed(long since) {
      this.since = since;
    }
  }

  private final Set<Name> types;
  private final Predicate<Name> isIgnoredHost;
  private final Sender sender;
  private final RandomGenerator random;
  private final Listener listener;
  private final RecordCache cache = new RecordCache();
  private final Map<Name, Listed> listed = new HashMap<>();
  private final Set<Name> hosts = new HashSet<>();
  private @Nullable Repeats browsing;
  private double jitter;
  private long reviewAt;
  private long retellAt = RETELL_MILLIS;

  /** Instances on an ignored host are neither reported nor kept fresh. */
  public Browser(
      Set<Name> types,
      Predicate<Name> isIgnoredHost,
      Sender sender,
      RandomGenerator random,
      Listener listener) {
    this.types = types;
    this.isIgnoredHost = isIgnoredHost;
    this.sender = sender;
    this.random = random;
    this.listener = listener;
    jitter = random.nextDouble();
  }

  @Override
  public void onPacket(Packet packet, InetSocketAddress from, long now) {
    if (!packet.isResponse()) {
      return;
    }
    // Linux drops a datagram of IPv4 that falsely has this host's address, but not one of IPv6.
    boolean isFromThisHost =
        from.getAddress() instanceof Inet4Address && sender.link().isOwn(from.getAddress());
    List<ResourceRecord> records = packet.statements();
    for (ResourceRecord record : records) {
      if (record.data() instanceof SRVRecord service
          && isWanted(service)
          && hosts.size() < RecordCache.MAX_RECORDS) {
        hosts.add(service.getTarget());
      }
    }
    for (ResourceRecord record : records) {
      if (isWanted(record.data())) {
        reviewAt = Math.min(reviewAt, now + REVIEW_MILLIS);
        if (!cache.put(record, isFromThisHost, now)) {
          listener.onOverflow(RecordCache.MAX_RECORDS);
        }
      }
    }
  }

  /** Whoever is still there answers, and the others expire (RFC 6762, 10.3). */
  @Override
  public void onLinkChanged(long now) {
    cache.doubtAll(now, DOUBT_MILLIS);
    browsing = null;
    reviewAt = now;
    retellAt = now;
  }

  @Override
  public long tick(long now) {
    if (now >= reviewAt) {
      reviewAt = cache.expire(now);
      review(now);
    }
    if (now >= retellAt) {
      retellAt = now + RETELL_MILLIS;
      listed.forEach((name, entry) -> listener.onChange(name, entry.reported));
    }
    return Math.min(reviewAt, retellAt);
  }

  @Override
  public void close() {
    listed.keySet().forEach(name -> listener.onChange(name, null));
    listed.clear();
  }

  private boolean isWanted(Record data) {
    Name name = data.getName();
    return switch (data.getType()) {
      case Type.PTR ->
          types.contains(name) && Names.parent(((PTRRecord) data).getTarget()).equals(name);
      case Type.SRV, Type.TXT -> types.contains(Names.parent(name));
      default -> hosts.contains(name);
    };
  }

  private void review(long now) {
    Set<Question> questions = new LinkedHashSet<>();
    List<Cached> inUse = new ArrayList<>();
    Set<Name> gone = new HashSet<>(listed.keySet());
    hosts.clear();
    for (Name type : types) {
      for (Cached pointer : cache.all(type, Type.PTR)) {
        Name name = ((PTRRecord) pointer.data).getTarget();
        gone.remove(name);
        inUse.add(pointer);
        Listed entry = listed.computeIfAbsent(name, unused -> new Listed(now));
        Set<Question> missing = new LinkedHashSet<>();
        report(name, entry, resolve(name, entry, inUse, missing, now));
        askIfDue(entry, missing, questions, now);
      }
    }
    for (Name name : gone) {
      listed.remove(name);
      listener.onChange(name, null);
    }
    if (browsing == null) {
      browsing = new Repeats(now + random.nextLong(20, 120));
    }
    if (browsing.takeIfDue(now)) {
      types.forEach(type -> questions.add(new Question(type, Type.PTR)));
    }
    reviewAt = Math.min(reviewAt, browsing.dueAt);
    refresh(inUse, questions, now);
    send(questions, now);
  }

  /** Notes the records on which the instance rests, and those that it lacks. */
  private @Nullable Instance resolve(
      Name name, Listed entry, List<Cached> inUse, Set<Question> missing, long now) {
    Cached service = cache.newest(name, Type.SRV).orElse(null);
    if (service != null) {
      entry.isIgnored = isIgnoredHost.test(((SRVRecord) service.data).getTarget());
    }
    if (entry.isIgnored) {
      return null;
    }
    Cached text = cache.newest(name, Type.TXT).orElse(null);
    if (text == null) {
      missing.add(new Question(name, Type.TXT));
    } else {
      inUse.add(text);
    }
    if (service == null) {
      missing.add(new Question(name, Type.SRV));
      return null;
    }
    inUse.add(service);
    SRVRecord location = (SRVRecord) service.data;
    Set<InetAddress> addresses = addressesOf(location.getTarget(), inUse, missing);
    if (!missing.isEmpty() && now < entry.since + PATIENCE_MILLIS) {
      reviewAt = Math.min(reviewAt, entry.since + PATIENCE_MILLIS);
      return null;
    }
    TXTRecord data = text == null ? null : (TXTRecord) text.data;
    Collection<Cached> ofIpv4 = cache.all(location.getTarget(), Type.A);
    boolean isFromThisHost =
        service.isFromThisHost
            && !ofIpv4.isEmpty()
            && ofIpv4.stream().allMatch(one -> one.isFromThisHost);
    return addresses.isEmpty()
        ? null
        : new Instance(name, location.getPort(), data, addresses, isFromThisHost);
  }

  private Set<InetAddress> addressesOf(Name host, List<Cached> inUse, Set<Question> missing) {
    hosts.add(host);
    Set<InetAddress> addresses = new HashSet<>();
    for (int type : List.of(Type.A, Type.AAAA)) {
      for (Cached address : cache.all(host, type)) {
        inUse.add(address);
        try {
          addresses.add(InetAddress.getByAddress(address.data.rdataToWireCanonical()));
        } catch (UnknownHostException e) {
          throw new AssertionError("dnsjava has checked the length", e);
        }
      }
    }
    if (cache.all(host, Type.A).isEmpty()) {
      missing.add(new Question(host, Type.A));
    }
    if (addresses.isEmpty()) {
      missing.add(new Question(host, Type.AAAA));
    }
    return addresses;
  }

  private void report(Name name, Listed entry, @Nullable Instance instance) {
    if (!Objects.equals(instance, entry.reported)) {
      entry.reported = instance;
      listener.onChange(name, instance);
    }
  }

  private void askIfDue(Listed entry, Set<Question> missing, Set<Question> questions, long now) {
    if (missing.isEmpty()) {
      entry.resolving = null;
      return;
    }
    if (entry.resolving == null) {
      entry.resolving = new Repeats(now + REVIEW_MILLIS);
    }
    if (entry.resolving.takeIfDue(now)) {
      questions.addAll(missing);
    }
    reviewAt = Math.min(reviewAt, entry.resolving.dueAt);
  }

  private void refresh(List<Cached> inUse, Set<Question> questions, long now) {
    if (inUse.stream().anyMatch(cached -> cached.refreshBy(jitter) <= now)) {
      jitter = random.nextDouble();
      for (Cached cached : inUse) {
        while (cached.refreshAt() <= now) {
          cached.noteAsked();
          questions.add(new Question(cached.data.getName(), cached.data.getType()));
        }
      }
    }
    inUse.forEach(cached -> reviewAt = Math.min(reviewAt, cached.refreshBy(jitter)));
  }

  /** Pointers are asked for last, so that their known answers follow their question. */
  private void send(Set<Question> questions, long now) {
    PacketWriter writer = PacketWriter.forQueries();
    List<Question> browses = questions.stream().filter(one -> one.type() == Type.PTR).toList();
    browses.forEach(questions::remove);
    questions.forEach(question -> writer.ask(question, List.of()));
    browses.forEach(question -> writer.ask(question, List.of()));
    for (Question question : browses) {
      for (Cached pointer : cache.all(question.name(), Type.PTR)) {
        pointer.asKnownAnswer(now).ifPresent(writer::know);
      }
    }
    writer.finish().forEach(sender::multicast);
  }
}
