package dev.earshot.dnssd;

import dev.earshot.dnssd.mdns.Names;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.xbill.DNS.Name;

/**
 * The host name of an exported instance, {@code earshot-INSTANCE-BRIDGE.local}. By it bridges know
 * each other's records, so that they import none and announce no instance twice. It is unique by
 * chance, and so is not probed for.
 *
 * @param instance 16 hex digits, on which all bridges of a network agree
 * @param bridge 8 random hex digits, for one bridge on one link
 */
record BridgeHost(String instance, String bridge) {
  private static final Pattern FORM =
      Pattern.compile("earshot-([0-9a-f]{16})-([0-9a-f]{8})\\.local\\.");

  static Optional<BridgeHost> parse(Name host) {
    Matcher form = FORM.matcher(host.toString().toLowerCase(Locale.ROOT));
    return form.matches()
        ? Optional.of(new BridgeHost(form.group(1), form.group(2)))
        : Optional.empty();
  }

  Name name() {
    return Names.child("earshot-" + instance + "-" + bridge, Names.LOCAL);
  }
}
