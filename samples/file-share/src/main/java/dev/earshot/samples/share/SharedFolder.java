package dev.earshot.samples.share;

import static java.util.concurrent.CompletableFuture.completedFuture;
import static java.util.concurrent.CompletableFuture.failedFuture;

import dev.earshot.Earshot;
import dev.earshot.Message;
import dev.earshot.Subscription;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;

/** Publishes an offer for each file of a folder, and answers the requests for their blocks. */
final class SharedFolder {
  private static final int MAX_FILES = 100_000;
  private static final Duration MIN_PAUSE = Duration.ofSeconds(2);

  private record Published(String sha256, Subscription offer) {}

  private final Earshot node;
  private final Path root;

  /** Names are taken from URIs, which have slashes and UTF-8 on every system and locale. */
  private final URI rootUri;

  private final Consumer<String> log;
  private final Map<LocalFile, Published> published = new HashMap<>();

  /** Requests name a hash, never a path. They come on another thread, hence the locks. */
  private final Map<String, Set<LocalFile>> byHash = new HashMap<>();

  private Set<String> problems = Set.of();
  private Duration listing = Duration.ZERO;

  SharedFolder(Earshot node, Path folder, Consumer<String> log) throws IOException {
    this.node = node;
    this.root = folder.toRealPath();
    this.rootUri = root.toUri();
    this.log = log;
    node.messages().onRequest(Blocks.TOPIC, this::answer);
  }

  /** Brings the offers in line with the folder, and tells whether any changed. */
  boolean scan() throws IOException {
    Set<String> met = new HashSet<>();
    long began = System.nanoTime();
    Set<LocalFile> files = LocalFile.below(root, cause -> met.add(Failure.describe(cause)));
    listing = Duration.ofNanos(System.nanoTime() - began);

    List<LocalFile> gone = published.keySet().stream().filter(f -> !files.contains(f)).toList();
    gone.forEach(this::withdraw);
    int kept = published.size();
    List<LocalFile> added = new ArrayList<>(files);
    added.removeIf(published::containsKey);
    // Small files do not wait for the hashes of large ones.
    added.sort(Comparator.comparingLong(LocalFile::size));
    for (LocalFile file : added) {
      if (published.size() == MAX_FILES) {
        met.add("the files past the limit of " + MAX_FILES);
        break;
      }
      try {
        publish(file);
      } catch (IOException | IllegalArgumentException cause) {
        met.add(Failure.describe(cause));
      }
    }
    met.stream().filter(p -> !problems.contains(p)).forEach(p -> log.accept("Not shared: " + p));
    problems = met;
    return !gone.isEmpty() || published.size() > kept;
  }

  /** Returns how long to wait between scans, so that they take a twentieth of the time at most. */
  Duration pause() {
    Duration pause = listing.multipliedBy(20);
    return pause.compareTo(MIN_PAUSE) < 0 ? MIN_PAUSE : pause;
  }

  String summary() {
    return Names.files(
        published.size(), published.keySet().stream().mapToLong(LocalFile::size).sum());
  }

  private void publish(LocalFile file) throws IOException {
    String sha256 = file.read(channel -> Sha256.of(channel, 0, file.size()));
    String name = rootUri.relativize(file.path().toUri()).getPath();
    synchronized (byHash) {
      Subscription offer = node.publish(new SharedFile(sha256, file.size(), name).offer());
      published.put(file, new Published(sha256, offer));
      byHash.computeIfAbsent(sha256, unused -> new HashSet<>(2)).add(file);
    }
  }

  private void withdraw(LocalFile file) {
    Published was = published.remove(file);
    if (was != null) {
      was.offer().close();
      synchronized (byHash) {
        byHash.computeIfPresent(
            was.sha256(), (unused, all) -> all.remove(file) && all.isEmpty() ? null : all);
      }
    }
  }

  private CompletionStage<byte[]> answer(Message message) {
    try {
      Blocks.Request request = Blocks.Request.parse(message.payload());
      Optional<LocalFile> file;
      synchronized (byHash) {
        file = byHash.getOrDefault(request.sha256(), Set.of()).stream().findAny();
      }
      return completedFuture(file.orElseThrow(IOException::new).read(request::answerFrom));
    } catch (IllegalArgumentException cause) {
      return failedFuture(cause);
    } catch (IOException cause) {
      // The asker gets to read the failure, and has no business with the paths in this one.
      return failedFuture(new IOException("The file is not shared any more"));
    }
  }
}
