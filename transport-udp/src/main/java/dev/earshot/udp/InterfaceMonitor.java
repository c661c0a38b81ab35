package dev.earshot.udp;

import static java.util.Objects.requireNonNull;

import dev.earshot.spi.Context;
import dev.earshot.spi.Text;
import dev.earshot.udp.config.InterfaceScan;
import dev.earshot.udp.config.Nic;
import dev.earshot.udp.config.SocketPlan;
import dev.earshot.udp.config.SocketPlan.Membership;
import dev.earshot.udp.config.SocketPlan.UnicastListener;
import dev.earshot.udp.config.UdpSettings;
import java.net.NetworkInterface;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Keeps the socket plan in step with the host's interfaces. For the event loop only. */
final class InterfaceMonitor {
  private final Context context;
  private final UdpSettings settings;
  private SocketPlan plan;
  private List<Membership> memberships = List.of();
  private List<UnicastListener> unicastListeners = List.of();
  private Map<Integer, NetworkInterface> handles = Map.of();

  InterfaceMonitor(Context context, UdpSettings settings) {
    this.context = context;
    this.settings = settings;
    plan = new SocketPlan(settings, List.of());
  }

  /** Returns the plan of the last scan. */
  SocketPlan plan() {
    return plan;
  }

  /** Returns the plan's, which are asked for each second and worked out once. */
  List<Membership> memberships() {
    return memberships;
  }

  List<UnicastListener> unicastListeners() {
    return unicastListeners;
  }

  /** Returns the system's object for an interface of the plan. */
  NetworkInterface handleOf(int index) {
    return requireNonNull(handles.get(index));
  }

  void follow(InterfaceScan scan) {
    handles = scan.handles();
    if (scan.nics().equals(plan.nics())) {
      return;
    }
    plan = new SocketPlan(settings, scan.nics());
    memberships = plan.memberships();
    unicastListeners = plan.unicastListeners();
    if (plan.allowed().size() > SocketPlan.MAX_INTERFACES) {
      context.warnOnce(
          "udp.interfaces limit",
          "The node uses only %d of this host's interfaces. Choose them with udp.interfaces."
              .formatted(SocketPlan.MAX_INTERFACES));
    }
  }

  void warnOfMissingInterfaces() {
    List<String> up = plan.nics().stream().map(Nic::name).sorted().toList();
    List<String> missing = new ArrayList<>(settings.interfaces().names());
    missing.removeAll(up);
    if (!missing.isEmpty() || plan.allowed().isEmpty()) {
      String which = missing.isEmpty() ? "that udp.interfaces allows" : "named " + missing;
      context.warnOnce(
          "udp.interfaces missing",
          Text.escape(
              "No interface %s is up with an address; the node waits for one. Up now: %s."
                  .formatted(which, up)));
    }
  }
}
