package framework;

import dev.earshot.Earshot;
import dev.earshot.Match;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Has two nodes meet and look up, and sees that they leave no thread. "yes" gives one a Vert.x. */
public final class Main {
  private Main() {}

  public static void main(String[] args) throws InterruptedException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    Earshot.Builder alice = Earshot.builder("framework").id("alice");
    Vertx vertx = args[0].equals("yes") ? Vertx.vertx() : null;
    try (Earshot bob = Earshot.builder("framework").id("bob").start();
        Earshot node = (vertx == null ? alice : alice.with(Vertx.class, vertx)).start()) {
      bob.publish(Offer.of("map", "http://10.0.0.8/map"));
      node.whenPresent(NodeId.of("bob")).join();

      Map<String, String> settings = node.diagnostics().settings();
      System.out.println("maps: " + node.lookup("map").join().stream().map(Match::value).toList());
      System.out.println("sockets: " + settings.get("udp.sockets"));
      System.out.println("reason: " + settings.getOrDefault("udp.sockets.reason", "it fits"));
      forceVertx(settings.get("udp.sockets.reason"));
    }
    if (vertx != null) {
      vertx.close();
    }
    for (int i = 0; i < 200 && !threadsBeyond(before).isEmpty(); i++) {
      Thread.sleep(100);
    }
    System.out.println("threads left: " + threadsBeyond(before));
  }

  private static void forceVertx(String misfit) {
    boolean right;
    try {
      Earshot.builder("framework").set("udp.sockets", "vertx").start().close();
      right = misfit == null;
    } catch (IllegalStateException e) {
      right = misfit != null && e.getMessage().contains(misfit);
    }
    System.out.println(right ? "forcing Vert.x works or is explained" : "forcing Vert.x misleads");
  }

  private static List<String> threadsBeyond(Set<Thread> before) {
    return Thread.getAllStackTraces().keySet().stream()
        .filter(thread -> !before.contains(thread))
        .map(Thread::getName)
        .filter(name -> !name.startsWith("Cleaner-")) // Vert.x 5.0 keeps one for the whole JVM.
        .toList();
  }
}
