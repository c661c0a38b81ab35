package dev.earshot.samples.chat;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The user's identity, which is made at the first start and kept in their folder. */
final class Identity {
  private Identity() {}

  /** Gives the node that identity, unless the user's settings name another. */
  static void give(Earshot.Builder builder, Store store, Map<String, String> settings)
      throws IOException {
    if (Stream.of("identity", "identity.file").anyMatch(name -> isSet(name, settings))) {
      return;
    }
    List<String> saved = store.read("identity", Identity::fromJson);
    String identity = saved.isEmpty() ? Keys.newIdentity() : saved.get(0);
    if (saved.isEmpty()) {
      store.write("identity", JsonObject.of("secret", identity));
    }
    builder.set("identity", identity);
  }

  private static boolean isSet(String name, Map<String, String> settings) {
    String variable = "EARSHOT_" + name.toUpperCase(Locale.ROOT).replace('.', '_');
    String value =
        settings.getOrDefault(name, System.getProperty("earshot." + name, System.getenv(variable)));
    return value != null && !value.equals("none");
  }

  private static String fromJson(JsonObject json) {
    String identity = json.getString("secret");
    Keys.publicKeyOf(identity); // fails if it is damaged
    return identity;
  }
}
