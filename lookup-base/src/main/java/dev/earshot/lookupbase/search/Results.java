package dev.earshot.lookupbase.search;

import dev.earshot.EarshotException.Reason;
import dev.earshot.LookupResult;
import dev.earshot.Match;
import dev.earshot.Query;
import dev.earshot.Subscription;
import dev.earshot.lookupbase.index.Entry;
import dev.earshot.lookupbase.index.Withdrawal;
import dev.earshot.spi.Context;
import dev.earshot.spi.Reply;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/**
 * One lookup as its asker sees it. It takes entries from anywhere, keeps those that the query
 * accepts, streams each once, ranks them, and ends the work on a timeout or a cancellation.
 */
public final class Results {
  /** A lookup with more matches fails. */
  public static final int MAX_MATCHES = 1_000_000;

  private final Context context;
  private final Query query;
  private final Consumer<Match> each;
  private final Reply<LookupResult> reply;
  private final boolean needsProof;
  private final Map<Entry.MatchKey, Entry> found = new LinkedHashMap<>();
  private final List<Subscription> work = new ArrayList<>();
  private boolean done;

  /** Takes whether the app will ask if the result is complete. */
  public Results(
      Context context,
      Query query,
      boolean needsProof,
      Consumer<Match> each,
      Reply<LookupResult> reply) {
    this.needsProof = needsProof;
    this.context = context;
    this.query = query;
    this.each = each;
    this.reply = reply;
    reply.onCancel(this::stop);
    query.timeout().ifPresent(timeout -> work.add(context.after(timeout, () -> complete())));
  }

  public Query query() {
    return query;
  }

  public boolean needsProof() {
    return needsProof;
  }

  /** Adds the entry if the query takes it. Of two copies, the younger stays. */
  public void add(Entry entry) {
    if (done
        || !entry.answers(query, context)
        || !context.signatures().shows(entry.origin().id())) {
      return;
    }
    int before = found.size();
    found.merge(entry.matchKey(), entry, Entry::younger);
    if (found.size() > MAX_MATCHES) {
      fail("The lookup has more than " + MAX_MATCHES + " matches; give the query a limit");
    } else if (found.size() > before && query.limit().isEmpty()) {
      each.accept(entry.toMatch(context));
    }
  }

  /** Takes back a copy that has turned out to be withdrawn. A listener may have seen it. */
  public void retract(Withdrawal withdrawal) {
    found.values().removeIf(entry -> !entry.authoritative() && withdrawal.covers(entry, context));
  }

  /** Has the work closed when the lookup ends, in whatever way; at once, if it has. */
  public void closeAtEnd(Subscription task) {
    if (done) {
      task.close();
    } else {
      work.add(task);
    }
  }

  /** Ends the lookup with what it has, which may or may not be all. */
  public void complete() {
    complete(false);
  }

  /** Ends the lookup with what it has. */
  public void complete(boolean isAll) {
    if (!done) {
      List<Match> matches =
          ranked(query, found.values()).stream().map(e -> e.toMatch(context)).toList();
      if (query.limit().isPresent()) {
        matches.forEach(each);
      }
      stop();
      reply.complete(LookupResult.of(matches, isAll));
    }
  }

  public boolean isDone() {
    return done;
  }

  /** Fails the lookup as more than the network or this node can take. */
  public void fail(String message) {
    stop();
    reply.fail(Reason.OVERLOADED, message);
  }

  public static List<Entry> ranked(Query query, Collection<Entry> entries) {
    return entries.stream()
        .sorted(Entry.BEST_FIRST)
        .limit(query.limit().orElse(Integer.MAX_VALUE))
        .toList();
  }

  private void stop() {
    if (!done) {
      done = true;
      work.forEach(Subscription::close);
      work.clear();
      found.clear();
    }
  }
}
