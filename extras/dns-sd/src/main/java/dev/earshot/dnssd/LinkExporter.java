package dev.earshot.dnssd;

import dev.earshot.Subscription;
import dev.earshot.dnssd.mdns.Announcement;
import dev.earshot.dnssd.mdns.LinkHandler;
import dev.earshot.dnssd.mdns.Names;
import dev.earshot.dnssd.mdns.Packet;
import dev.earshot.dnssd.mdns.ResourceRecord;
import dev.earshot.dnssd.mdns.Responder;
import dev.earshot.dnssd.mdns.Sender;
import dev.earshot.services.ServiceInstance;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.HashMap;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;
import org.xbill.DNS.SRVRecord;

/**
 * Announces the exports on one link. Probing decides which of several bridges announces an
 * instance. The others stand by, and probe again when that bridge says goodbye, leaves the mesh or
 * no longer defends a name.
 */
final class LinkExporter implements LinkHandler {
  private static final long CHECK_MILLIS = 30_000;

  /** An export, and how it fares on this link. */
  private static final class Claim {
    Export export;
    Endpoint endpoint;
    Name name = Name.root;
    int attempt;

    /** The token of the bridge that announces it, or the host name of the device itself. */
    @Nullable String standsByFor;

    Claim(Export export, Endpoint endpoint) {
      this.export = export;
      this.endpoint = endpoint;
    }
  }

  private final ExportList list;
  private final Sender sender;
  private final Consumer<String> warn;
  private final String token;
  private final Subscription registration;
  private final Responder responder;
  private final Map<String, Claim> byId = new LinkedHashMap<>();

  /** Those that are probing or announced. */
  private final Map<Name, Claim> byName = new HashMap<>();

  /** One claim for each other bridge, which probes to see whether that one still answers. */
  private final Map<Claim, String> checks = new HashMap<>();

  private Map<String, Export> applied = Map.of();
  private Set<String> bridges = Set.of();
  private long checkAt;

  LinkExporter(ExportList list, Sender sender, RandomGenerator random, Consumer<String> warn) {
    this.list = list;
    this.sender = sender;
    this.warn = warn;
    token = HexFormat.of().toHexDigits(random.nextInt());
    registration = list.register(token);
    responder = new Responder(sender, random, this::onLost);
  }

  @Override
  public void onPacket(Packet packet, InetSocketAddress from, long now) {
    responder.onPacket(packet, from, now);
    for (ResourceRecord record :
        packet.isResponse() ? packet.statements() : List.<ResourceRecord>of()) {
      if (record.data() instanceof SRVRecord service) {
        BridgeHost.parse(service.getTarget())
            .filter(host -> !host.bridge().equals(token))
            .ifPresent(host -> onOtherBridge(host, service.getName(), record.isGoodbye(), now));
      }
    }
  }

  @Override
  public void onLinkChanged(long now) {
    byName.keySet().forEach(responder::doubt);
    apply(now);
    byId.values().forEach(claim -> claim(claim, false, now));
  }

  @Override
  public long tick(long now) {
    if (now >= checkAt) {
      checkAt = now + CHECK_MILLIS;
      apply(now); // It also tries again where a port could not be opened.
      check(now);
    } else if (!list.exports().equals(applied)) {
      apply(now);
    }
    Set<String> gone = new HashSet<>(bridges);
    bridges = list.bridges();
    gone.removeAll(bridges);
    checks.forEach((claim, other) -> gone.addAll(holds(claim) ? Set.of(other) : Set.of()));
    checks.keySet().removeIf(this::holds);
    gone.forEach(other -> takeOverFrom(other, now));
    long next = responder.tick(now);
    return checks.keySet().stream().anyMatch(this::holds) ? now : Math.min(next, checkAt);
  }

  @Override
  public void close() {
    responder.close();
    byId.values().forEach(claim -> claim.endpoint.close());
    registration.close();
  }

  private void apply(long now) {
    applied = list.exports();
    for (Claim claim : List.copyOf(byId.values())) {
      if (!applied.containsKey(claim.export.id())) {
        remove(claim);
      }
    }
    for (Export export : applied.values()) {
      Claim claim = byId.get(export.id());
      try {
        // A device on this very link speaks for itself.
        if (export.instance().service().host().filter(sender.link()::contains).isEmpty()) {
          addOrUpdate(export, claim, now);
          continue;
        }
      } catch (IOException e) {
        warn.accept("%s is not exported. %s".formatted(export.instance(), e.getMessage()));
      }
      if (claim != null) {
        remove(claim);
      }
    }
  }

  private void addOrUpdate(Export export, @Nullable Claim claim, long now) throws IOException {
    if (claim == null) {
      Claim added = new Claim(export, Endpoint.open(export, sender.link()));
      byId.put(export.id(), added);
      rename(added);
      claim(added, false, now);
      return;
    }
    boolean isChanged = !export.instance().service().equals(claim.export.instance().service());
    claim.export = export;
    if (!claim.endpoint.serves(export, sender.link())) {
      claim.endpoint.close();
      claim.endpoint = Endpoint.open(export, sender.link());
      isChanged = true;
    }
    if (isChanged && claim.standsByFor == null) {
      claim(claim, false, now);
    }
  }

  private void remove(Claim claim) {
    release(claim);
    claim.endpoint.close();
    byId.remove(claim.export.id());
  }

  private void claim(Claim claim, boolean followsConflict, long now) {
    while (!claim.equals(byName.computeIfAbsent(claim.name, free -> claim))) {
      rename(claim);
    }
    claim.standsByFor = null;
    responder.claim(
        Announcement.of(
            claim.name,
            new BridgeHost(claim.export.id(), token).name(),
            claim.endpoint.address,
            TextData.of(claim.export.instance().service(), warn)),
        followsConflict,
        now);
  }

  private static void rename(Claim claim) {
    claim.name = claim.export.name(++claim.attempt);
  }

  private void release(Claim claim) {
    checks.remove(claim);
    if (byName.remove(claim.name, claim)) {
      responder.withdraw(claim.name);
    }
  }

  private boolean holds(Claim claim) {
    return claim.standsByFor == null && responder.holds(claim.name);
  }

  private void onLost(SRVRecord rival, long now) {
    Claim claim = byName.get(rival.getName());
    if (claim == null) {
      return;
    }
    release(claim);
    Optional<BridgeHost> bridge = BridgeHost.parse(rival.getTarget());
    ServiceInstance instance = claim.export.instance();
    if (bridge.isPresent() && bridge.get().instance().equals(claim.export.id())) {
      claim.standsByFor = bridge.get().bridge();
    } else if (bridge.isEmpty()
        && instance.service().host().isPresent()
        && rival.getPort() == instance.port()) {
      claim.standsByFor = rival.getTarget().toString();
    } else {
      rename(claim);
      claim(claim, true, now);
    }
  }

  /** Probing does not notice another bridge that has the same instance under another name. */
  private void onOtherBridge(BridgeHost other, Name name, boolean isGoodbye, long now) {
    Claim claim = byId.get(other.instance());
    if (claim == null) {
      return;
    }
    if (isGoodbye) {
      if (other.bridge().equals(claim.standsByFor)) {
        claim(claim, false, now);
      }
    } else if (claim.standsByFor != null || !name.equals(claim.name)) {
      if (holds(claim) && token.compareTo(other.bridge()) < 0) {
        claim(claim, false, now); // The other hears this announcement, and gives way.
      } else if (Names.parent(name).equals(claim.export.type().name())) {
        release(claim);
        claim.name = name;
        claim.standsByFor = other.bridge();
      }
    }
  }

  private void check(long now) {
    for (Claim claim : byId.values()) {
      String other = claim.standsByFor;
      if (other != null && !checks.containsValue(other)) {
        checks.put(claim, other);
        claim(claim, false, now);
      }
    }
  }

  private void takeOverFrom(String other, long now) {
    for (Claim claim : byId.values()) {
      if (other.equals(claim.standsByFor)) {
        claim(claim, false, now);
      }
    }
  }
}
