package dev.earshot.mail;

import static java.time.Duration.ofDays;
import static java.time.Duration.ofMillis;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Message;
import dev.earshot.Posting;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/**
 * Kills the author, the courier and the reader at any time, in any change to a folder, and inside
 * the listener. {@code -Dseeds=1000} runs more seeds, and {@code -Dfirst} chooses the first.
 */
class CrashTest {
  private static final List<String> IDS = List.of("alice", "courier", "bob");

  private int postings;
  private int crashes;
  private int redeliveries;

  @Test
  void noStoredMailIsLostAndOnlyAMarkedRedeliveryComesTwice() {
    int first = Integer.getInteger("first", 1);
    int seeds = Integer.getInteger("seeds", 12);
    for (int seed = first; seed < first + seeds; seed++) {
      new Trial(seed).play();
    }

    System.out.printf(
        "%d seeds: %d stored, %d crashes, %d came again%n", seeds, postings, crashes, redeliveries);
    assertThat(crashes).isGreaterThan(5 * seeds);
    assertThat(redeliveries).isPositive();
  }

  private final class Trial {
    final String name;
    final MailNetwork net;
    final SplittableRandom random;
    final Set<String> stored = new HashSet<>();
    final List<String> faults = new ArrayList<>();

    /** By posting: the run of the reader in which it last came. */
    final Map<String, Integer> received = new HashMap<>();

    int readersRun;
    String last = "";
    String interrupted = "";
    boolean isCalm = true;

    Trial(long seed) {
      name = "seed " + seed;
      net = new MailNetwork(seed);
      random = new SplittableRandom(seed);
      IDS.forEach(this::start);
    }

    void play() {
      phase("alice", "courier", 8);
      phase("courier", "bob", 0);
      assertThat(received.keySet()).as(name).containsAll(stored);
      phase("alice", "bob", 4);
      phase("alice", "courier", 0);

      assertThat(faults).as(name).isEmpty();
      assertThat(received.keySet()).as(name).containsAll(stored);
      for (String id : IDS) {
        assertThat(net.folder(id).mailFiles()).as(name + ", " + id).isEmpty();
        assertThat(net.warnings(id)).as(name).noneMatch(text -> text.contains("damaged"));
      }
      postings += stored.size();
    }

    /** Two nodes meet and crash again and again, and then have some time without crashes. */
    void phase(String a, String b, int posts) {
      net.sim.link(a, b, 0.9, 0.9);
      isCalm = false;
      for (int step = 0; step < 8; step++) {
        String id = random.nextBoolean() ? a : b;
        net.folder(id).cutAfter(random.nextInt(12), random, () -> kill(id));
        if (random.nextInt(4) == 0) {
          net.sim.scheduler().after(ofMillis(random.nextInt(400)), () -> kill(id));
        }
        if (step < posts) {
          Posting posting = net.post("alice", "bob", new byte[random.nextInt(3_000)], ofDays(1));
          var unused = posting.stored().thenRun(() -> stored.add(posting.id()));
        }
        net.sim.run(ofMillis(400 + random.nextInt(600)));
        IDS.stream().filter(one -> !net.nodes.containsKey(one)).forEach(this::start);
      }
      isCalm = true;
      IDS.forEach(id -> net.folder(id).restorePower());
      net.sim.link(a, b);
      net.run(20).cut(a, b);
    }

    void kill(String id) {
      if (net.nodes.containsKey(id)) {
        crashes++;
        net.crash(id);
        interrupted = id.equals("bob") ? last : interrupted;
      }
    }

    void start(String id) {
      net.folder(id).restorePower();
      net.start(id);
      if (id.equals("bob")) {
        readersRun++;
        net.node(id).mail().onMail(MailNetwork.TOPIC, this::onMail);
      }
    }

    void onMail(Message mail) {
      last = mail.postingId().orElseThrow();
      Integer before = received.put(last, readersRun);
      if (before != null) {
        redeliveries++;
        if (!mail.isRedelivery() || before == readersRun || !last.equals(interrupted)) {
          faults.add(last + " came twice");
        }
      }
      if (!isCalm && random.nextInt(6) == 0) {
        kill("bob");
      }
    }
  }
}
