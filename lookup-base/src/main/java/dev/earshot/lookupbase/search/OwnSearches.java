package dev.earshot.lookupbase.search;

import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.MessageReader;
import dev.earshot.lookupbase.search.Found.Verdict;
import dev.earshot.lookupbase.search.Search.Proof;
import dev.earshot.spi.Context;
import dev.earshot.toolkit.time.Alarm;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs this node's searches, a few at a time. All who ask the same before a search has begun share
 * it. On a slow channel a search also waits for an equal one to end, so that a loop of lookups does
 * not pile up floods.
 */
public final class OwnSearches {
  /** Keeps what searches have found. */
  public interface Memory {
    List<Entry> entriesFor(Query query);

    void put(Query query, Found found);
  }

  private static final int MAX_RUNNING = 32;
  private static final int MAX_ASKERS = 10_000;

  /** The wait for each equal search that is under way. */
  private static final int WAIT_ROUNDS = 64;

  private final Searches searches;
  private final Context context;
  private final Memory memory;
  private final Alarm starter;
  private final Map<Query, Shared> waiting = new LinkedHashMap<>();
  private final List<Shared> running = new ArrayList<>();
  private final Context.Counter started;
  private final Context.Counter broken;
  private int askers;
  private Proof advised = Proof.CHECKSUM;

  public OwnSearches(Searches searches, Memory memory) {
    this.searches = searches;
    this.memory = memory;
    context = searches.context;
    starter = new Alarm(context, this::startWaiting);
    started = context.counter("lookup.searches");
    broken = context.counter("lookup.searches.broken");
  }

  /** Searches after this call, in which neither callback comes. An entry may come twice. */
  public Subscription start(Query query, Consumer<Entry> each, Consumer<Found> end) {
    if (askers >= MAX_ASKERS + MAX_RUNNING) {
      Found refusal = new Found(0, context.nanos(), List.of(), Verdict.REFUSED);
      return context.after(0, () -> end.accept(refusal));
    }
    Shared shared = waiting.computeIfAbsent(MessageReader.asSent(query), Shared::new);
    shared.isUrgent |= query.timeout().isPresent();
    starter.within(0);
    return shared.add(each, end);
  }

  /**
   * Joins an equal search that began no earlier than that, and passes on at once what it has found.
   *
   * @return null if there is none
   */
  public @Nullable Subscription join(
      Query query, long notBefore, Consumer<Entry> each, Consumer<Found> end) {
    Query sent = MessageReader.asSent(query);
    for (Shared shared : running) {
      if (shared.query.equals(sent)
          && shared.beganAt - notBefore >= 0
          && askers < MAX_ASKERS + MAX_RUNNING) {
        shared.search.foundSoFar().forEach(each);
        return shared.add(each, end);
      }
    }
    return null;
  }

  private void startWaiting() {
    for (Shared next : List.copyOf(waiting.values())) {
      if (running.size() >= MAX_RUNNING) {
        return;
      }
      long delay = next.delayNanos();
      if (delay > 0) {
        starter.within(delay);
      } else if (waiting.remove(next.query, next)) {
        running.add(next);
        next.begin();
      }
    }
  }

  private static final class Asker {
    final Consumer<Entry> each;
    final Consumer<Found> end;

    Asker(Consumer<Entry> each, Consumer<Found> end) {
      this.each = each;
      this.end = end;
    }
  }

  /** One search, and all who wait for it. It stops when the last of them has gone. */
  private final class Shared implements OwnSearch.Listener {
    final Query query;
    final OwnSearch search;
    final long askedAt = context.nanos();
    final Set<Asker> sharers = new LinkedHashSet<>();
    boolean isUrgent;
    long beganAt;
    int attempts;

    Shared(Query query) {
      this.query = query;
      search = new OwnSearch(searches, query, this);
    }

    Subscription add(Consumer<Entry> each, Consumer<Found> end) {
      Asker asker = new Asker(each, end);
      sharers.add(asker);
      askers++;
      return () -> {
        if (remove(asker) && sharers.isEmpty()) {
          search.stop();
          leave();
        }
      };
    }

    long delayNanos() {
      long equal = isUrgent ? 0 : running.stream().filter(s -> s.query.equals(query)).count();
      return askedAt + equal * WAIT_ROUNDS * context.roundNanos() - context.nanos();
    }

    void begin() {
      beganAt = context.nanos();
      search.start(
          searches.lostLinks.areFrequent() ? Proof.ROLL_CALL : advised, memory.entriesFor(query));
    }

    @Override
    public void onAttempt() {
      started.increment();
      broken.add(attempts++ > 0 ? 1 : 0);
    }

    @Override
    public void onAdvice(Proof proof) {
      advised = proof;
    }

    @Override
    public void onEntry(Entry entry) {
      for (Asker asker : List.copyOf(sharers)) {
        asker.each.accept(entry);
      }
    }

    @Override
    public void onEnd(Found found) {
      leave();
      broken.add(found.isComplete() ? 0 : 1);
      if (query.hops().isEmpty()) {
        memory.put(query, found);
      }
      for (Asker asker : List.copyOf(sharers)) {
        if (remove(asker)) {
          asker.end.accept(found);
        }
      }
    }

    private boolean remove(Asker asker) {
      boolean removed = sharers.remove(asker);
      askers -= removed ? 1 : 0;
      return removed;
    }

    private void leave() {
      waiting.remove(query, this);
      if (running.remove(this) && !waiting.isEmpty()) {
        starter.within(0);
      }
    }
  }
}
