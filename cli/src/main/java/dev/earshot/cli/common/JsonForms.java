package dev.earshot.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.earshot.Match;
import dev.earshot.services.Service;
import dev.earshot.services.ServiceInstance;
import java.net.InetAddress;
import java.util.Arrays;
import java.util.Base64;
import java.util.Map;
import java.util.Optional;

/** The JSON of what several commands print. */
public final class JsonForms {
  private JsonForms() {}

  public static Json of(Match match) {
    return new Json()
        .put("origin", match.origin())
        .put("value", match.value())
        .put("keys", match.keys())
        .put("score", match.score())
        .put("ageSeconds", match.age().toMillis() / 1e3)
        .put("hops", match.hops());
  }

  public static Json of(ServiceInstance instance) {
    Service service = instance.service();
    return new Json()
        .put("name", service.name())
        .put("instanceName", service.instanceName())
        .put("node", instance.node())
        .put("hops", instance.hops())
        .put("host", service.host().map(InetAddress::getHostAddress))
        .put("port", service.port())
        .put("overMesh", service.isOverMesh())
        .put("healthy", instance.isHealthy())
        .put("attributes", service.attributes())
        .put("rawAttributes", rawAttributes(service));
  }

  /** Returns the attributes that text cannot tell exactly: bytes in Base64, and flags as null. */
  private static Json rawAttributes(Service service) {
    Json raw = new Json();
    for (Map.Entry<String, String> attribute : service.attributes().entrySet()) {
      Optional<byte[]> bytes = service.bytesOf(attribute.getKey());
      if (!Arrays.equals(bytes.orElse(null), attribute.getValue().getBytes(UTF_8))) {
        raw.put(attribute.getKey(), bytes.map(Base64.getEncoder()::encodeToString));
      }
    }
    return raw;
  }
}
