package dev.earshot.sim;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * One run of Waldhorst's Markov chain, whose state is the content of every LRU buffer: Algorithm
 * 5.1 for 7DS, and with overhearing 5.2 for PDI. Each query finds the nodes placed anew.
 */
final class BufferChain {
  enum Start {
    EMPTY,
    AT_RANDOM,
    BY_POPULARITY
  }

  /** In a larger network so many buffers are followed, as a sample of all. */
  static final int MAX_BUFFERS = 64;

  /** For rare successes or many trials it is quicker to draw the gaps than each trial. */
  private static final double RARE = 0.01;

  private static final int INTEGRATION_STEPS = 100;

  private final HitRateModel model;
  private final RandomGenerator random;
  private final boolean overhearing;
  private final List<Map<Integer, Boolean>> buffers = new ArrayList<>();
  private final double[] cumulative;
  private final double[] noOrigin;
  private final int[] holders;

  /** The chance that one other buffer hears a query. */
  private final double heard;

  /** By the number of answers: the chance to overhear one, and to do so without the query. */
  private final double[] overheard;

  private final double[] overheardAlone;

  /** By the number of buffers with an item: the chance that none of them hears a query. */
  private final double[] unheard;

  /** Of an item that no sampled buffer has: its copies in others, and the evictions by the last. */
  private final int[] elsewhere;

  private final long[] copiedAt;

  private long evictions;
  private double hitRate;

  BufferChain(
      HitRateModel model,
      Start start,
      boolean overhearing,
      int maxBuffers,
      RandomGenerator random) {
    this.model = model;
    this.random = random;
    this.overhearing = overhearing;
    int count = Math.min(maxBuffers, model.nodes());
    heard = Math.min(1, model.listeners() / Math.max(1, model.nodes() - 1));
    double scale = (double) model.nodes() / count;
    unheard =
        IntStream.rangeClosed(0, count)
            .mapToDouble(n -> StrictMath.pow(1 - heard, n * scale))
            .toArray();
    overheard = new double[count + 1];
    overheardAlone = new double[count + 1];
    for (int answers = 1; overhearing && answers <= count; answers++) {
      overheard[answers] = Math.min(1, heard * audience(answers, 0));
      overheardAlone[answers] = heard == 1 ? 0 : heard * audience(answers, 1) / (1 - heard);
    }
    cumulative = IntStream.range(0, model.items()).mapToDouble(model::popularity).toArray();
    for (int item = 1; item < cumulative.length; item++) {
      cumulative[item] += cumulative[item - 1];
    }
    noOrigin = IntStream.range(0, model.items()).mapToDouble(model::noOrigin).toArray();
    holders = new int[model.items()];
    elsewhere = new int[model.items()];
    copiedAt = new long[model.items()];
    for (int node = 0; node < count; node++) {
      buffers.add(new LinkedHashMap<>(16, 0.75f, true));
    }
    hitRate = IntStream.range(0, holders.length).mapToDouble(this::hitsOf).sum();
    for (int node = 0; start != Start.EMPTY && node < count; node++) {
      fill(node, start == Start.BY_POPULARITY);
    }
  }

  /** Returns the chance that the next query finds its item. */
  double hitRate() {
    return Math.max(0, Math.min(1, hitRate));
  }

  /** Makes as many queries as there are nodes, and returns the hit rate then. */
  double advance() {
    for (int i = 0; i < model.nodes(); i++) {
      int place = Arrays.binarySearch(cumulative, random.nextDouble());
      int item = Math.min(holders.length - 1, place < 0 ? -place - 1 : place);
      if (holders[item] == 0 && buffers.size() < model.nodes()) {
        spreadElsewhere(item);
      } else {
        query(random.nextInt(model.nodes()), item);
      }
    }
    return hitRate();
  }

  /**
   * Makes a query for an item that the sample lacks. Its first copies mostly fall outside the
   * sample and multiply there, so the sample alone would take far too long to get one.
   */
  private void spreadElsewhere(int item) {
    if (evictions - copiedAt[item] > (long) model.buffer() * buffers.size()) {
      elsewhere[item] = 0;
    }
    double miss = noOrigin[item] * StrictMath.pow(1 - heard, elsewhere[item]);
    if (random.nextDouble() < StrictMath.pow(miss, model.attempts())) {
      return;
    }
    copiedAt[item] = evictions;
    for (int copies = round(overhearing ? 1 + model.listeners() : 1); copies > 0; copies--) {
      int node = random.nextInt(model.nodes());
      if (node < buffers.size()) {
        use(node, item);
      }
      elsewhere[item] = holders[item] > 0 ? 0 : elsewhere[item] + 1;
    }
  }

  /** Rounds up or down at random, so that the mean stays. */
  private int round(double value) {
    return (int) (value + random.nextDouble());
  }

  private void query(int asker, int item) {
    // An origin that asks for its own item makes no further copy of it.
    boolean own = random.nextDouble() >= model.notOwn(item);
    boolean sampled = asker < buffers.size();
    boolean found = sampled && buffers.get(asker).containsKey(item);
    int attempts = 0;
    do {
      found |= ask(asker, item);
    } while (!found && !own && ++attempts < model.attempts());
    if (found && !own && sampled) {
      use(asker, item);
    }
  }

  /** Tells whether anyone answers. A buffer that does moves the item to its top. */
  private boolean ask(int asker, int item) {
    int[] answers = {random.nextDouble() < noOrigin[item] ? 0 : 1};
    if (holders[item] > 0) {
      forOthers(asker, heard, node -> answers[0] += buffers.get(node).get(item) != null ? 1 : 0);
      double answering = heard * holders[item] / buffers.size();
      forEachSuccess(model.nodes() - buffers.size(), answering, unused -> answers[0]++);
      answers[0] = Math.min(answers[0], buffers.size());
    }
    if (overhearing && answers[0] > 0) {
      double chance = overheard[answers[0]];
      double ifHolder = overheardAlone[answers[0]];
      forOthers(
          asker,
          chance,
          node -> {
            if (!buffers.get(node).containsKey(item) || random.nextDouble() * chance < ifHolder) {
              use(node, item);
            }
          });
    }
    return answers[0] > 0;
  }

  private void forOthers(int asker, double chance, IntConsumer task) {
    int others = asker < buffers.size() ? buffers.size() - 1 : buffers.size();
    forEachSuccess(others, chance, other -> task.accept(other < asker ? other : other + 1));
  }

  private void forEachSuccess(int trials, double chance, IntConsumer task) {
    if (chance >= RARE && trials <= MAX_BUFFERS) {
      for (int trial = 0; trial < trials; trial++) {
        if (random.nextDouble() < chance) {
          task.accept(trial);
        }
      }
    } else if (chance > 0 && trials > 0) {
      double rate = -StrictMath.log1p(-chance);
      double trial = Math.floor(random.nextExponential() / rate);
      for (; trial < trials; trial += 1 + Math.floor(random.nextExponential() / rate)) {
        task.accept((int) trial);
      }
    }
  }

  /** Puts the item at the top of the buffer, which may push the least recently used out. */
  private void use(int node, int item) {
    Map<Integer, Boolean> buffer = buffers.get(node);
    if (buffer.put(item, true) == null) {
      count(item, 1);
      if (buffer.size() > model.buffer()) {
        int oldest = buffer.keySet().iterator().next();
        buffer.remove(oldest);
        evictions++;
        count(oldest, -1);
      }
    }
  }

  private void count(int item, int change) {
    hitRate -= hitsOf(item);
    holders[item] += change;
    hitRate += hitsOf(item);
  }

  /** Returns the share of all queries that ask for the item and find it. */
  private double hitsOf(int item) {
    double lacks = (1 - (double) holders[item] / buffers.size()) * model.notOwn(item);
    double miss = noOrigin[item] * unheard[holders[item]];
    double missAll = model.attempts() == 1 ? miss : StrictMath.pow(miss, model.attempts());
    return model.popularity(item) * (1 - lacks * missAll);
  }

  /** Draws without repeats: the items whose exponential clocks ring first are the top ones. */
  private void fill(int node, boolean byPopularity) {
    double[] rings = new double[holders.length];
    Arrays.setAll(
        rings, item -> random.nextExponential() / (byPopularity ? model.popularity(item) : 1));
    IntStream.range(0, rings.length)
        .boxed()
        .sorted((a, b) -> Double.compare(rings[b], rings[a]))
        .skip(rings.length - model.buffer())
        .forEach(item -> use(node, item));
  }

  /**
   * Returns the area, in radios' areas, that hears one of so many answers and lies at least so many
   * ranges from the asker (equations 5.12 to 5.16). Those who answer lie in the asker's range.
   */
  private static double audience(int answers, double from) {
    double width = (2 - from) / INTEGRATION_STEPS;
    double area = 0;
    for (int i = 0; i < INTEGRATION_STEPS; i++) {
      double x = from + (i + 0.5) * width;
      double shared = (2 * StrictMath.acos(x / 2) - x / 2 * Math.sqrt(4 - x * x)) / Math.PI;
      area += 2 * x * width * (1 - StrictMath.pow(1 - shared, answers));
    }
    return area;
  }
}
