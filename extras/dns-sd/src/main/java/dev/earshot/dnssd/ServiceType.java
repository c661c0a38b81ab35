package dev.earshot.dnssd;

import dev.earshot.dnssd.mdns.Names;
import dev.earshot.spi.Text;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.xbill.DNS.Name;

/** A type of DNS-SD, such as {@code _ipp._tcp}, in lower case and without its domain. */
record ServiceType(String text) {
  private static final Pattern FORM =
      Pattern.compile("(_[a-z0-9_-]{1,62}\\._(?:tcp|udp))(?:\\.local)?\\.?");

  static ServiceType parse(String text) {
    Matcher form = FORM.matcher(text.toLowerCase(Locale.ROOT));
    if (!form.matches()) {
      throw new IllegalArgumentException(
          Text.quote(text) + " is no type of DNS-SD; one looks like _ipp._tcp");
    }
    return new ServiceType(form.group(1));
  }

  static ServiceType of(Name instance) {
    return parse(Names.parent(instance).toString());
  }

  Name name() {
    return Name.fromConstantString(text + ".local.");
  }

  boolean isTcp() {
    return text.endsWith("._tcp");
  }
}
