package dev.earshot.samples.share;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.earshot.Earshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Fetches the files of a shared folder, one after the other, into a folder of the same name. */
record FolderDownload(Earshot node, Path target, Progress progress, Duration patience) {
  /** Takes the folder's path at its holders, with a slash at its end, and its files' listings. */
  void run(String path, List<Listing> listings, Consumer<Path> onFile)
      throws IOException, InterruptedException {
    Map<SharedFile, List<Listing>> files = filesBelow(path, listings);
    long bytes = files.keySet().stream().mapToLong(SharedFile::size).sum();
    progress.note("Getting the folder %s, %s.".formatted(path, Names.files(files.size(), bytes)));
    int parentLength = path.lastIndexOf('/', path.length() - 2) + 1;
    int missing = 0;
    for (Map.Entry<SharedFile, List<Listing>> file : files.entrySet()) {
      Path folder = createFoldersOf(file.getKey().name().substring(parentLength));
      // After one wait in vain, the other files get one try each.
      Duration wait = missing == 0 ? patience : Duration.ZERO;
      if (Listing.inReach(file.getValue()).isEmpty()) {
        progress.note("Only a holder that is away has " + file.getKey().name() + ".");
      }
      try {
        onFile.accept(
            new Download(node, file.getKey(), folder, progress, wait).run(file.getValue()));
      } catch (Failure undelivered) {
        progress.note("No holder in reach delivers " + file.getKey().name() + ".");
        missing++;
      }
    }
    if (missing > 0) {
      throw new Failure(
          Failure.INCOMPLETE,
          "The folder lacks %d of %d files. The same command goes on from there."
              .formatted(missing, files.size()));
    }
  }

  /** Those whose holders are away come last, and only where none of that name is in reach. */
  private static Map<SharedFile, List<Listing>> filesBelow(String path, List<Listing> listings) {
    Set<String> inReach =
        Listing.inReach(listings).stream().map(one -> one.file().name()).collect(toSet());
    return listings.stream()
        .filter(one -> one.file().name().startsWith(path))
        .filter(one -> !one.isAway() || !inReach.contains(one.file().name()))
        .sorted(Comparator.comparing(Listing::isAway))
        .collect(groupingBy(Listing::file, LinkedHashMap::new, toList()));
  }

  /**
   * Creates the folders on a file's path, each with a plain name, and returns the innermost. A link
   * could lead out of the target, so its name counts as taken, as a file's does.
   */
  private Path createFoldersOf(String name) throws IOException {
    String[] parts = name.split("/", -1);
    Path folder = target;
    for (int i = 0; i < parts.length - 1; i++) {
      Path next = Names.inside(folder, parts[i], 1);
      for (int copy = 2;
          Files.exists(next, NOFOLLOW_LINKS) && !Files.isDirectory(next, NOFOLLOW_LINKS);
          copy++) {
        next = Names.inside(folder, parts[i], copy);
      }
      folder = Files.isDirectory(next, NOFOLLOW_LINKS) ? next : Files.createDirectory(next);
    }
    return folder;
  }
}
