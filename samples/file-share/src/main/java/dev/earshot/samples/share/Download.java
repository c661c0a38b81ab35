package dev.earshot.samples.share;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.concurrent.TimeUnit.MILLISECONDS;

import dev.earshot.Earshot;
import dev.earshot.NodeId;
import dev.earshot.Query;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;

/** Fetches one file from one holder after the other, until its hash is right. */
final class Download {
  /** The nearest go first. Where they disagree on the size, the smallest lie costs the least. */
  private static final Comparator<Listing> BEST_FIRST =
      Comparator.comparingLong((Listing listing) -> listing.file().size())
          .thenComparing(Listing.NEAREST_FIRST);

  /** So many requests keep a path of several hops busy. */
  private static final int WINDOW = 8;

  private static final int MAX_HOLDERS = 100;
  private static final Duration LOOKUP_TIMEOUT = Duration.ofSeconds(60);
  private static final Duration STALL = Duration.ofSeconds(20);

  private record Asked(Blocks.Request request, CompletableFuture<byte[]> answer) {}

  /** This holder is of no use for now. */
  private static final class HolderFailed extends Exception {
    private static final long serialVersionUID = 1;

    HolderFailed(String what) {
      super(what);
    }
  }

  private final Earshot node;
  private final SharedFile wanted;
  private final Path folder;
  private final Progress progress;
  private final Patience patience;
  private final Set<NodeId> wrong = new HashSet<>();

  Download(Earshot node, SharedFile wanted, Path folder, Progress progress, Duration wait) {
    this.node = node;
    this.wanted = wanted;
    this.folder = folder;
    this.progress = progress;
    this.patience = new Patience(wait);
  }

  /** Returns the path of the verified file. It looks for holders only if the known ones fail. */
  Path run(List<Listing> known) throws IOException, InterruptedException {
    Optional<Path> done = earlierDownload();
    if (done.isEmpty()) {
      done = fromAny(known.stream().filter(listing -> node.isPresent(listing.holder())));
    }
    while (done.isEmpty()) {
      done = fromAny(holders());
      if (done.isEmpty() && !patience.pause()) {
        throw new Failure(
            Failure.INCOMPLETE,
            "No holder in reach delivers %s. What has come is kept; the same command goes on from there."
                .formatted(wanted.name()));
      }
    }
    return done.get();
  }

  private Optional<Path> earlierDownload() throws IOException {
    for (int copy = 1; ; copy++) {
      Path path = Names.inside(folder, wanted.name(), copy);
      if (!Files.exists(path, NOFOLLOW_LINKS)) {
        return Optional.empty();
      }
      if (Files.isRegularFile(path, NOFOLLOW_LINKS)
          && Files.isReadable(path)
          && Files.size(path) == wanted.size()) {
        try (FileChannel channel = FileChannel.open(path)) {
          if (Sha256.of(channel, 0, wanted.size()).equals(wanted.sha256())) {
            progress.note(wanted.name() + " is here already.");
            return Optional.of(path);
          }
        }
      }
    }
  }

  private Stream<Listing> holders() {
    Query query = SharedFile.query(wanted.sha256());
    return node.lookup(query.withLimit(MAX_HOLDERS).withTimeout(LOOKUP_TIMEOUT)).join().stream()
        .flatMap(match -> Listing.of(match, false).stream())
        .filter(listing -> !listing.file().contradicts(query));
  }

  private Optional<Path> fromAny(Stream<Listing> holders) throws IOException, InterruptedException {
    Set<NodeId> tried = new HashSet<>(wrong);
    for (Listing listing : holders.sorted(BEST_FIRST).toList()) {
      Optional<Path> done = tried.add(listing.holder()) ? from(listing) : Optional.empty();
      if (done.isPresent()) {
        return done;
      }
    }
    return Optional.empty();
  }

  private Optional<Path> from(Listing listing) throws IOException, InterruptedException {
    NodeId holder = listing.holder();
    try (Partial partial = new Partial(folder, listing.file())) {
      partial.requireRoom();
      long start = partial.length();
      progress.note(
          "Getting %s (%s) from %s%s."
              .formatted(
                  wanted.name(),
                  Names.size(listing.file().size()),
                  listing.where(),
                  start == 0 ? "" : ", resuming at " + Names.size(start)));
      fetch(listing, partial, start);
      boolean right = partial.isRight();
      if (!right && start > 0) {
        // The fault may be in what was here before. Only blocks that differ cross the network.
        progress.note("The hash is wrong; comparing each block with " + holder.value() + "'s.");
        fetch(listing, partial, 0);
        right = partial.isRight();
      }
      if (right) {
        return Optional.of(partial.finish(wanted.name()));
      }
      wrong.add(holder);
      progress.note(holder.value() + " sent wrong content.");
    } catch (HolderFailed cause) {
      progress.note(holder.value() + " " + cause.getMessage());
    }
    return Optional.empty();
  }

  private void fetch(Listing listing, Partial partial, long start)
      throws HolderFailed, IOException, InterruptedException {
    long size = listing.file().size();
    Duration timeout = STALL.multipliedBy(WINDOW);
    Queue<Asked> window = new ArrayDeque<>();
    progress.begin(start, size);
    try {
      for (long next = start; next < size || !window.isEmpty(); ) {
        for (; next < size && window.size() < WINDOW; next += Blocks.SIZE) {
          Blocks.Request request = partial.request(next);
          byte[] bytes = request.toBytes();
          window.add(
              new Asked(
                  request,
                  node.messages().request(listing.holder(), Blocks.TOPIC, bytes, timeout)));
        }
        byte[] block = await(window.element().answer(), listing.holder());
        Blocks.Request request = window.remove().request();
        int length = Blocks.length(size, request.offset());
        boolean known = !request.known().isEmpty();
        if (block.length != length && !(known && block.length == 0)) {
          wrong.add(listing.holder());
          throw new HolderFailed("sent a block of the wrong size.");
        }
        partial.write(request.offset(), block);
        progress.reached(request.offset() + length);
        if (!known) {
          patience.renew();
        }
      }
    } finally {
      window.forEach(asked -> asked.answer().cancel(false));
    }
  }

  /** A request would wait for an absent peer to return, but another holder may be there. */
  private byte[] await(CompletableFuture<byte[]> answer, NodeId holder)
      throws HolderFailed, InterruptedException {
    long began = System.nanoTime();
    while (System.nanoTime() - began < STALL.toNanos()) {
      try {
        return answer.get(500, MILLISECONDS);
      } catch (ExecutionException cause) {
        throw new HolderFailed("failed: " + Failure.describe(cause));
      } catch (TimeoutException notYet) {
        if (!node.isPresent(holder)) {
          throw new HolderFailed("has left.");
        }
      }
    }
    throw new HolderFailed("has stopped answering.");
  }
}
