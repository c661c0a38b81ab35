package dev.earshot.fuzz;

import static java.time.Duration.ofMillis;
import static java.time.Duration.ofSeconds;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.Offer;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.Waypoint;
import dev.earshot.lookupbase.channel.MessageType;
import dev.earshot.sim.Simulation;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** Three nodes that have met and use every service: the rogue, its victim, and one behind that. */
@SuppressWarnings("FutureReturnValueIgnored") // A call may fail in any way; only a throw counts.
final class Line {
  static final String ROGUE = "rogue";
  static final String VICTIM = "victim";

  /** The public key of the first example in RFC 8032. It brings the checks of signatures in. */
  private static final String TRUSTED = "ep1_11qYAYKxCrfVS_7TyWQHOg7hcvPapiMlrwIaaPcHURo";

  final Simulation sim = Simulation.seeded(1);
  long roguesRun;

  /** The id of the search that the victim has last multicast. */
  long victimsSearch;

  private final Map<String, String> settings;
  private final Earshot rogue;
  private final Earshot victim;
  private final Earshot behind;

  Line(Map<String, String> settings) {
    this.settings = settings;
    sim.link(ROGUE, VICTIM);
    sim.link(VICTIM, "behind");
    sim.tap((from, datagram) -> roguesRun = from.equals(ROGUE) ? datagram.getLong(6) : roguesRun);
    sim.tap(this::noteSearch);
    rogue = start(ROGUE);
    victim = start(VICTIM);
    behind = start("behind");
    rogue.publish(Offer.of("large", "x".repeat(200)));
    victim.publish(Offer.of("large", "y".repeat(200)));
    sim.run(ofMillis(700));
    // Answers that are held can be confirmed, and a search that has passed can be fetched.
    victim.lookup("large");
    rogue.lookup("large");
    rogue.lookup("rogue's");
    behind.lookup("behind's");
    sim.run(ofMillis(100));
    use(victim, rogue);
    victim.lookup(Query.of("rogue's").withStaleness(ofSeconds(60)));
  }

  /** Has the rogue's own node say all that an app can make it say. */
  void letTheRogueBehave() {
    use(rogue, behind);
    rogue.lookup(Query.of("behind's").withStaleness(ofSeconds(60)));
    rogue.messages().request(victim.id(), "t", new byte[8], ofSeconds(5));
    rogue.messages().broadcast("t", new byte[1_300]);
    Subscription offer =
        rogue.publish(Offer.of("k", "brief").withScore(1).withMaxAge(ofSeconds(9)));
    sim.run(ofMillis(500));
    victim.lookup(Query.anyOf("k", "l").withHops(2).withLimit(3).includingAbsent());
    sim.run(ofMillis(500));
    offer.close();
    sim.link(ROGUE, VICTIM, 1, 0.5);
    victim.setStatus("missed");
    victim.messages().broadcast("t", new byte[4_000]);
    sim.run(ofSeconds(4));
    rogue.close();
  }

  boolean rogueHasALink() {
    return victim.isPresent(rogue.id());
  }

  /** Reads what the victim has made of it all. */
  void askEverything() {
    victim.peers().forEach(victim::statusOf);
    victim.presenceOf(rogue.id());
    victim.neighborsAt(sim.now().plusSeconds(20)).chanceOf(rogue.id());
    victim.lookup("k");
    victim.diagnostics();
    sim.run(ofMillis(100));
  }

  private void noteSearch(String from, ByteBuffer datagram) {
    if (from.equals(VICTIM)) {
      Packets.forEachFrame(
          datagram,
          (type, body) -> {
            if ((type & ~0x0f) == Frames.LOOKUP && body[0] == MessageType.SEARCH) {
              victimsSearch = ByteBuffer.wrap(body).getLong(1);
            }
          });
    }
  }

  private Earshot start(String id) {
    Earshot.Builder builder = Earshot.builder(Packets.NETWORK).id(id).set("trust.peer.a", TRUSTED);
    settings.forEach(builder::set);
    Earshot node = sim.start(builder);
    node.publish(Offer.of("k", id));
    node.subscribe(unused -> {});
    node.messages().onMessage("t", Message::payload);
    node.messages().onRequest("t", request -> completedFuture(request.payload()));
    node.mobility().reportPosition(46.52, 6.58);
    return node;
  }

  private void use(Earshot node, Earshot other) {
    node.setStatus("busy");
    node.subscribe(other.id(), unused -> {});
    node.lookup("k");
    node.lookup("large");
    node.lookup(Query.of("k").withHops(2));
    node.watch(Query.of("k"), unused -> {});
    node.messages().send(other.id(), "t", new byte[8]);
    node.messages().request(other.id(), "t", new byte[8], ofSeconds(5));
    node.messages().broadcast("t", new byte[8]);
    node.ping(other.id());
    node.mobility().planRoute(List.of(Waypoint.of(sim.now().plusSeconds(60), 46.5201, 6.58)));
  }
}
