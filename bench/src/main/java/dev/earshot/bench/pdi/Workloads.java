package dev.earshot.bench.pdi;

import static java.util.stream.Collectors.toSet;

import dev.earshot.Offer;
import dev.earshot.OfferSource;
import dev.earshot.Subscription;
import dev.earshot.bench.Zipf;
import dev.earshot.bench.pdi.Trial.Member;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The four applications of section 3.3 of Waldhorst's dissertation. */
final class Workloads {
  private static final int FILES_PER_NODE = 16;
  private static final int FILE_KEYS = 512;
  private static final int PRODUCTS = 10_000;
  private static final int SHOPS = 200;
  private static final int PORTAL_STATIONS = 4;
  private static final int SEARCH_WORDS = 10_000;
  private static final int TOP_PAGES = 30;

  private Workloads() {}

  /** If it is changing, each file is replaced once in the run, and nodes crash and arrive. */
  static Consumer<Trial> fileSharing(boolean changing) {
    Zipf keys = new Zipf(FILE_KEYS, 0.9);
    return trial -> {
      Consumer<Member> welcome =
          member -> {
            for (int i = 0; i < FILES_PER_NODE; i++) {
              String name = member.node.id() + "/" + i;
              Subscription file = share(trial, member, name);
              if (changing) {
                member.after(
                    trial.random.nextDouble(trial.seconds),
                    () -> {
                      file.close();
                      share(trial, member, name + "b");
                    });
              }
            }
            member.atRandom(120, () -> member.ask("k" + keys.draw(trial.random)));
          };
      populate(trial, welcome);
      if (changing) {
        trial.churn(welcome);
      }
    };
  }

  /**
   * Each user offers a status, changes it every 8 minutes on average, and polls each contact every
   * 4. The user of rank u is on a contact list with a chance of 1/u.
   */
  static void messaging(Trial trial) {
    Consumer<Member> welcome =
        member -> {
          String name = member.node.id().value();
          List<Subscription> states = new ArrayList<>(List.of(member.publish(Offer.of(name, "0"))));
          member.atRandom(
              480,
              () -> {
                states.get(states.size() - 1).close();
                states.add(member.publish(Offer.of(name, "" + states.size())));
              });
          for (int rank = 1; rank <= trial.scenario.nodes(); rank++) {
            if (trial.random.nextInt(rank) == 0) {
              poll(trial, member, rank, trial.random.nextDouble(240));
            }
          }
        };
    populate(trial, welcome);
    trial.churn(welcome);
  }

  /** Infostations list the shops that sell each product. A shop sells one in twenty. */
  static Consumer<Trial> portal(boolean activeResponses) {
    Zipf products = new Zipf(PRODUCTS, 0.9);
    return trial -> {
      for (int number = 0; number < PORTAL_STATIONS; number++) {
        Member station =
            trial.addStation(
                builder ->
                    builder
                        .set("pdi.active-hops", activeResponses ? "1" : "0")
                        .set("pdi.active-interval", "4s"));
        for (int product = 1; product <= PRODUCTS; product++) {
          for (int shop = number; shop < SHOPS; shop += PORTAL_STATIONS) {
            if (trial.random.nextInt(20) == 0) {
              station.publish(Offer.of("p" + product, "shop" + shop));
            }
          }
        }
      }
      populate(trial, one -> one.atRandom(1_800, () -> one.ask("p" + products.draw(trial.random))));
    };
  }

  /** Infostations all answer from one index with so many pages. A user wants the best 30. */
  static Consumer<Trial> webSearch(int stations, int threshold) {
    Zipf words = new Zipf(SEARCH_WORDS, 1.2);
    OfferSource index =
        query ->
            query.keys().stream()
                .flatMap(
                    word ->
                        IntStream.range(0, threshold)
                            .mapToObj(rank -> Offer.of(word, page(word, rank)).withScore(-rank)))
                .toList();
    return trial -> {
      for (int i = 0; i < stations; i++) {
        trial.addStation(builder -> builder.with(OfferSource.class, index));
      }
      populate(trial, one -> one.atRandom(120, () -> search(one, "w" + words.draw(trial.random))));
    };
  }

  private static void populate(Trial trial, Consumer<Member> welcome) {
    for (int i = 0; i < trial.scenario.nodes(); i++) {
      welcome.accept(trial.addWalker());
    }
  }

  /** A file has key k with a chance of e^(-k/100) / 100. One with no key cannot be found. */
  private static Subscription share(Trial trial, Member member, String name) {
    Set<String> keys = new HashSet<>();
    for (int k = 1; k <= FILE_KEYS; k++) {
      if (trial.random.nextDouble() < StrictMath.exp(-k / 100.0) / 100) {
        keys.add("k" + k);
      }
    }
    return keys.isEmpty() ? () -> {} : member.publish(Offer.of(keys, name));
  }

  private static void poll(Trial trial, Member member, int rank, double delay) {
    member.after(
        delay,
        () -> {
          Member contact = trial.members().get(rank - 1);
          if (!contact.equals(member)) {
            member.ask(contact.node.id().value());
          }
          poll(trial, member, rank, 240);
        });
  }

  private static void search(Member member, String word) {
    member.ask(word, IntStream.range(0, TOP_PAGES).mapToObj(r -> page(word, r)).collect(toSet()));
  }

  private static String page(String word, int rank) {
    return word + "/" + rank;
  }
}
