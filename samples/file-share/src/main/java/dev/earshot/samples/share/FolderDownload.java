package dev.earshot.samples.share;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;

import dev.earshot.Earshot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Fetches the files of a shared folder, one after the other, into a folder of the same name. */
record FolderDownload(Earshot node, Path target, Progress progress, Duration patience) {
  /** Takes the folder's path at its holders, with a slash at its end, and its files' listings. */
  void run(String path, List<Listing> listings, Consumer<Path> onFile)
      throws IOException, InterruptedException {
    Map<SharedFile, List<Listing>> files =
        Listing.inReach(listings).stream()
            .collect(groupingBy(Listing::file, LinkedHashMap::new, toList()));
    long bytes = files.keySet().stream().mapToLong(SharedFile::size).sum();
    progress.note("Getting the folder %s, %s.".formatted(path, Names.files(files.size(), bytes)));
    long away = listings.stream().map(Listing::file).distinct().count() - files.size();
    if (away > 0) {
      progress.note("It leaves out " + away + " that only holders which are away have had.");
    }
    int parentLength = path.lastIndexOf('/', path.length() - 2) + 1;
    int missing = 0;
    for (Map.Entry<SharedFile, List<Listing>> file : files.entrySet()) {
      Path folder = createFoldersOf(file.getKey().name().substring(parentLength));
      // After one wait in vain, the other files get one try each.
      Duration wait = missing == 0 ? patience : Duration.ZERO;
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
