package dev.earshot.dnssd;

import static java.util.Comparator.comparing;

import dev.earshot.dnssd.mdns.Browser;
import dev.earshot.dnssd.mdns.Instance;
import dev.earshot.dnssd.mdns.Link;
import dev.earshot.dnssd.mdns.Names;
import dev.earshot.dnssd.mdns.Sender;
import dev.earshot.services.Advertisement;
import dev.earshot.services.Service;
import dev.earshot.services.Services;
import dev.earshot.spi.Text;
import java.net.InetAddress;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.xbill.DNS.Name;

/** Advertises in the mesh what the browsers of all links find. It runs on the bridge's thread. */
final class Importer {
  private record Source(int link, Name name) {}

  /** The host is empty for this host. */
  private record DeviceKey(
      String type, Optional<String> instanceName, Optional<InetAddress> host, int port) {}

  /** One server, which may be heard on several links. */
  private static final class Device {
    final Map<Source, Service> heard = new LinkedHashMap<>();
    @Nullable Advertisement advertisement;
  }

  private final Services services;
  private final boolean carries;
  private final Consumer<String> warn;
  private final Map<Source, DeviceKey> keys = new HashMap<>();
  private final Map<DeviceKey, Device> devices = new HashMap<>();

  Importer(Services services, boolean carries, Consumer<String> warn) {
    this.services = services;
    this.carries = carries;
    this.warn = warn;
  }

  Browser.Listener listenerFor(Sender sender) {
    return new Browser.Listener() {
      @Override
      public void onChange(Name name, @Nullable Instance instance) {
        Service service = null;
        try {
          service = instance == null ? null : toService(instance, sender);
        } catch (IllegalArgumentException e) {
          warnOf(Names.firstLabel(name), e);
        }
        Link link = sender.link();
        boolean isOwn =
            instance != null
                && instance.isFromThisHost()
                && service != null
                && service.host().filter(link::isOwn).isPresent();
        set(new Source(link.index(), name), service, isOwn);
      }

      @Override
      public void onOverflow(int maxRecords) {
        warn.accept(
            "More than %d records are announced on %s. Further ones are not imported."
                .formatted(maxRecords, sender.link().name()));
      }
    };
  }

  private Service toService(Instance instance, Sender sender) {
    Link link = sender.link();
    InetAddress host =
        instance.addresses().stream()
            .filter(one -> !one.isLoopbackAddress())
            .filter(one -> !one.isAnyLocalAddress() && !one.isMulticastAddress())
            .min(comparing((InetAddress one) -> !link.contains(one)).thenComparing(Link.BEST_FIRST))
            .map(link::scoped)
            .orElseThrow(() -> new IllegalArgumentException("It gives no address of a host"));
    ServiceType type = ServiceType.of(instance.name());
    Service service =
        Service.of(type.text(), instance.port())
            .named(Names.firstLabel(instance.name()))
            .onHost(host);
    if (instance.text() != null) {
      service = TextData.addTo(service, instance.text());
    }
    if (!carries || !type.isTcp()) {
      return service;
    }
    // A device that names this host would open any of its ports to the mesh, past its firewall.
    // And a part of the subnet may lie behind another interface, such as a VPN's.
    if (link.contains(host)
        && (instance.isFromThisHost() || !link.isOwn(host))
        && sender.routesTo(host)) {
      return service.overMesh();
    }
    warn.accept(
        "No connection is carried to %s, which is not a device's address on %s."
            .formatted(service, link.name()));
    return service;
  }

  private void set(Source source, @Nullable Service service, boolean isOwn) {
    DeviceKey old = keys.remove(source);
    DeviceKey key = service == null ? null : keyOf(service, isOwn);
    Device former = old == null || old.equals(key) ? null : devices.get(old);
    if (former != null) {
      former.heard.remove(source);
      advertise(former);
      if (former.heard.isEmpty()) {
        devices.remove(old);
      }
    }
    if (service != null && key != null) {
      keys.put(source, key);
      Device device = devices.computeIfAbsent(key, unused -> new Device());
      device.heard.put(source, service);
      advertise(device);
    }
  }

  /**
   * A responder on this host gives another address on each link, and is one server all the same.
   */
  private static DeviceKey keyOf(Service service, boolean isOwn) {
    return new DeviceKey(
        service.name(),
        service.instanceName(),
        isOwn ? Optional.empty() : service.host(),
        service.port());
  }

  private void advertise(Device device) {
    Service best = device.heard.values().stream().max(comparing(Service::isOverMesh)).orElse(null);
    Advertisement current = device.advertisement;
    if (current != null
        && (best == null
            || best.isOverMesh() != current.service().isOverMesh()
            || !best.host().equals(current.service().host()))) {
      withdraw(device);
    }
    if (best == null) {
      return;
    }
    try {
      if (device.advertisement == null) {
        device.advertisement = services.advertise(best);
      } else {
        device.advertisement.update(best);
      }
    } catch (IllegalArgumentException | IllegalStateException e) {
      withdraw(device);
      warnOf(best.instanceName().orElseThrow(), e);
    }
  }

  private static void withdraw(Device device) {
    if (device.advertisement != null) {
      device.advertisement.close();
      device.advertisement = null;
    }
  }

  private void warnOf(String instanceName, RuntimeException cause) {
    warn.accept("%s is not imported. %s.".formatted(Text.quote(instanceName), cause.getMessage()));
  }
}
