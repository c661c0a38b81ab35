package dev.earshot.core.mail;

import dev.earshot.EarshotException;
import dev.earshot.EarshotException.Reason;
import dev.earshot.NodeId;
import dev.earshot.Posting;
import dev.earshot.core.calls.Calls;
import dev.earshot.spi.Host;
import dev.earshot.spi.MailProtocol.Outgoing;
import dev.earshot.spi.Text;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The outbox as the app sees it, and its bound. Safe from any thread. */
final class Postings {
  private static final int LIMIT_MIB = 16;
  private static final int BYTES_PER_POSTING = 512;

  private final Host host;
  private final Calls calls;
  private final Consumer<Outgoing> onCancel;
  private final Set<Entry> entries = new LinkedHashSet<>();
  private long used;
  private boolean closed;

  Postings(Host host, Calls calls, Consumer<Outgoing> onCancel) {
    this.host = host;
    this.calls = calls;
    this.onCancel = onCancel;
  }

  /** Returns a posting that is not in the outbox yet. */
  Entry create(long id, NodeId reader, boolean sealed, @Nullable String readerKey, int bytes) {
    return new Entry(id, reader, sealed, readerKey, bytes + BYTES_PER_POSTING);
  }

  /** Puts a posting into the outbox and returns true, or refuses it. */
  synchronized boolean admit(Entry entry) {
    if (closed) {
      entry.refuse(Reason.CLOSED, "The node is closed.");
      return false;
    }
    if (used + entry.cost > LIMIT_MIB << 20) {
      entry.refuse(
          Reason.OVERLOADED,
          "The outbox is full: the limit is %d MiB. Wait for receipts, or cancel older mail."
              .formatted(LIMIT_MIB));
      return false;
    }
    add(entry);
    return true;
  }

  /** Puts a posting into the outbox, whatever its size. */
  synchronized void add(Entry entry) {
    entries.add(entry);
    used += entry.cost;
  }

  private synchronized boolean remove(Entry entry) {
    boolean wasThere = entries.remove(entry);
    used -= wasThere ? entry.cost : 0;
    return wasThere;
  }

  synchronized List<Posting> list() {
    return entries.stream().filter(entry -> !entry.cancelled).map(entry -> entry.view).toList();
  }

  void close(String message) {
    List<Entry> open;
    synchronized (this) {
      closed = true;
      open = List.copyOf(entries);
    }
    open.forEach(entry -> entry.onFailed(Reason.CLOSED, message));
  }

  /** A cancelled posting keeps its room until the provider has let go, which bounds their queue. */
  final class Entry implements Outgoing {
    final Posting view = new View();

    private final long id;
    private final NodeId reader;
    private final boolean sealed;
    private final @Nullable String readerKey;
    private final int cost;
    private final CompletableFuture<Void> stored = host.newFuture();
    private final CompletableFuture<Void> delivered = host.newFuture();
    private volatile boolean isStored;
    private boolean cancelled;

    private Entry(long id, NodeId reader, boolean sealed, @Nullable String readerKey, int cost) {
      this.id = id;
      this.reader = reader;
      this.sealed = sealed;
      this.readerKey = readerKey;
      this.cost = cost;
    }

    @Override
    public long id() {
      return id;
    }

    @Override
    public NodeId reader() {
      return reader;
    }

    @Override
    public boolean isSealed() {
      return sealed;
    }

    @Override
    public Optional<String> readerKey() {
      return Optional.ofNullable(readerKey);
    }

    @Override
    public void onStored() {
      isStored = true;
      complete(() -> stored.complete(null));
    }

    @Override
    public void onDelivered() {
      if (remove(this)) {
        complete(
            () -> {
              stored.complete(null);
              delivered.complete(null);
            });
      }
    }

    @Override
    public void onFailed(Reason reason, String message) {
      if (remove(this)) {
        complete(() -> refuse(reason, message));
      }
    }

    /** Marks a posting of an earlier run, for whose future nobody waits yet. */
    void markStored() {
      stored.complete(null);
    }

    void refuse(Reason reason, String message) {
      end(new EarshotException(reason, message));
    }

    private void end(RuntimeException failure) {
      if (!isStored) {
        stored.completeExceptionally(failure);
      }
      delivered.completeExceptionally(failure);
    }

    private void complete(Runnable completion) {
      calls.listenerQueue(0).offer(completion, 0);
    }

    /** Unlike with {@code copy()}, a cancellation shows as one. */
    private CompletableFuture<Void> follower(CompletableFuture<Void> source) {
      CompletableFuture<Void> follower = host.newFuture();
      var unused =
          source.whenComplete(
              (value, failure) -> {
                if (failure == null) {
                  follower.complete(null);
                } else {
                  follower.completeExceptionally(failure);
                }
              });
      return follower;
    }

    private final class View implements Posting {
      @Override
      public String id() {
        return HexFormat.of().toHexDigits(id);
      }

      @Override
      public NodeId reader() {
        return reader;
      }

      @Override
      public boolean isSealed() {
        return sealed;
      }

      @Override
      public CompletableFuture<Void> stored() {
        return follower(stored);
      }

      @Override
      public CompletableFuture<Void> delivered() {
        return follower(delivered);
      }

      @Override
      public void cancel() {
        synchronized (Postings.this) {
          if (cancelled || !entries.contains(Entry.this)) {
            return;
          }
          cancelled = true;
        }
        end(new CancellationException("The posting was cancelled."));
        onCancel.accept(Entry.this);
      }

      @Override
      public String toString() {
        return "Posting[%s for %s]".formatted(id(), Text.quote(reader.value()));
      }
    }
  }
}
