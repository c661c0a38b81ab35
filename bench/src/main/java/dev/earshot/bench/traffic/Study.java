package dev.earshot.bench.traffic;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;

import dev.earshot.Earshot;
import dev.earshot.Keys;
import dev.earshot.NodeId;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.Waypoint;
import dev.earshot.sim.Simulation;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;

/** Prints a hash of the bytes and times of all datagrams, for fixed seeds and every provider. */
public final class Study {
  private static final int NODES = 16;
  private static final String IDENTITY =
      "es1_kQ-5IrdWW4u_LcSKFOJllsAw3Z7LL8keC--RUhB728Cy9BskLuwzbNlnRplaNu9Vp87NRdhdthng2WD0qtnyKg";
  private static final List<String> SETTINGS =
      List.of(
          "beacon.interval=2s",
          "presence=bloom lookup=valley-walk status=speed neighbors=trajectory",
          "phase.mode=periodic lookup=rigs neighbors=vmn vmn.region=0,0.001,300,300 vmn.scan=20s",
          "key=ek1_AAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAAA");

  private final Simulation sim;
  private final Random random;
  private final String settings;
  private final MessageDigest hash = MessageDigest.getInstance("SHA-256");
  private final Earshot[] nodes = new Earshot[NODES];
  private final List<Subscription> open = new ArrayList<>();

  private Study(String settings, int seed) throws NoSuchAlgorithmException {
    this.settings = settings;
    sim = Simulation.seeded(seed);
    random = new Random(seed);
  }

  public static void main(String[] args) throws NoSuchAlgorithmException {
    for (int i = 0; i < SETTINGS.size(); i++) {
      for (int seed = 0; seed < 4; seed++) {
        System.out.println(i + " " + seed + " " + new Study(SETTINGS.get(i), seed).run(seed));
      }
    }
  }

  private String run(int seed) {
    sim.tap(
        (id, datagram) -> {
          hash.update((id + sim.now()).getBytes(UTF_8));
          hash.update(datagram);
        });
    sim.radio(seed == 1 ? 250 : 130, 0.1 * seed);
    if (seed == 1) {
      sim.sharedMedium(6_000_000);
    } else if (seed == 2) {
      sim.maxDatagram(300);
      sim.duplicate(0.02);
      sim.reorder(0.05, ofMillis(80));
    }
    for (int i = 0; i < NODES; i++) {
      sim.place("n" + i, 90 * (i % 4), 90 * (i / 4));
      start(i);
    }
    for (int step = 0; step < 260; step++) {
      sim.run(ofMillis(random.nextInt(step % 50 == 49 ? 40_000 : 700)));
      act(random.nextInt(NODES), step);
    }
    sim.run(ofSeconds(200));
    return sim.datagramsSent() + " " + HexFormat.of().formatHex(hash.digest(), 0, 8);
  }

  private void start(int i) {
    Earshot.Builder builder = Earshot.builder("recorded").id("n" + i);
    for (String setting : settings.split(" ")) {
      String[] pair = setting.split("=");
      builder.set(pair[0], pair[1]);
    }
    if (settings.startsWith("key=")) {
      builder.set("trust.peer.n0", Keys.publicKeyOf(IDENTITY));
      builder.set("identity", i == 0 ? IDENTITY : "none");
    }
    Earshot node = sim.start(builder);
    node.subscribe(event -> note(event));
    node.messages().onMessage("t", message -> note(message.sender()));
    node.messages().onRequest("t", r -> CompletableFuture.completedFuture(r.payload()));
    nodes[i] = node;
  }

  private void act(int i, int step) {
    Earshot node = nodes[i];
    NodeId peer = NodeId.of("n" + random.nextInt(NODES + 1));
    String key = "key" + random.nextInt(4);
    byte[] payload = new byte[random.nextInt(random.nextInt(4) == 0 ? 9_000 : 200)];
    switch (random.nextInt(16)) {
      case 0, 1 -> open.add(node.publish(Offer.of(key, "v".repeat(payload.length / 3) + step)));
      case 2 -> note(node.lookup(key));
      case 3 -> note(node.lookup(Query.of(key).withHops(1 + step % 4)));
      case 4 -> open.add(node.watch(Query.of(key), matches -> note(matches.size())));
      case 5 -> node.setStatus("s".repeat(payload.length % 250) + step);
      case 6 -> note(node.messages().broadcast("t", payload));
      case 7, 8 -> note(node.messages().send(peer, "t", payload));
      case 9 -> note(node.messages().request(peer, "t", payload, ofSeconds(5)));
      case 10 -> sim.place("n" + i, random.nextInt(330), random.nextInt(330));
      case 11 -> open.add(node.subscribe(peer, event -> note(event)));
      case 12 -> {
        if (!open.isEmpty()) {
          open.remove(random.nextInt(open.size())).close();
        }
      }
      case 13, 14 -> {
        double east = 0.0002 * random.nextInt(10);
        node.mobility().reportPosition(0.0001 * i, east);
        node.mobility().planRoute(List.of(Waypoint.of(sim.now().plusSeconds(60), 0.001, east)));
        note(node.neighborsAt(sim.now().plusSeconds(20)));
      }
      default -> {
        if (random.nextBoolean()) {
          sim.crash("n" + i);
        } else {
          node.close();
        }
        sim.run(ofMillis(random.nextInt(9_000)));
        start(i);
      }
    }
  }

  private void note(CompletableFuture<?> future) {
    var unused = future.whenComplete((value, failure) -> note(failure == null));
  }

  private void note(Object seenByApp) {
    hash.update((seenByApp + " " + sim.now()).getBytes(UTF_8));
  }
}
