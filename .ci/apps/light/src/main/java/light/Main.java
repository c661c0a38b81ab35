package light;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import java.util.Map;

/** Has two nodes meet with a network key, and with identities if it gets an argument. */
public final class Main {
  private static final String KEY = Keys.newNetworkKey();

  private Main() {}

  public static void main(String[] args) {
    try (Earshot bob = start("bob", args);
        Earshot node = start("alice", args)) {
      bob.publish(Offer.of("map", "http://10.0.0.8/map"));
      node.whenPresent(NodeId.of("bob")).join();

      Map<String, String> settings = node.diagnostics().settings();
      System.out.println("maps: " + node.lookup("map").join().stream().map(Match::value).toList());
      System.out.printf(
          "sockets: %s, because %s%n",
          settings.get("udp.sockets"), settings.get("udp.sockets.reason"));
    }
  }

  private static Earshot start(String id, String[] args) {
    // A node looks for a Micrometer registry among the objects that it is given.
    Earshot.Builder builder =
        Earshot.builder("light").id(id).set("key", KEY).with(String.class, id);
    return (args.length == 0 ? builder : builder.set("identity", Keys.newIdentity())).start();
  }
}
