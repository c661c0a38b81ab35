package dev.earshot.samples.share;

import dev.earshot.Earshot;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "get",
    description = "Download or resume a file or a folder, verify it, and print each path.")
final class GetCommand extends NodeCommand {
  private static final int CHOICES_SHOWN = 20;
  private static final int MAX_FOLDER_LISTINGS = 200_000;

  @Parameters(
      paramLabel = "WORD",
      arity = "1..*",
      description = "Words of the name, an id from search, a SHA-256, or a folder's name.")
  List<String> words = new ArrayList<>();

  @Option(names = "--to", paramLabel = "FOLDER", description = "Where to put it (default: here).")
  Path folder = Path.of(".");

  @Option(
      names = "--wait",
      paramLabel = "TIME",
      converter = Patience.Converter.class,
      description = "How long to wait whenever no holder is in reach (default: 10s).")
  Duration wait = Duration.ofSeconds(10);

  @Option(names = "--progress", description = "Draw the bar even where no terminal is detected.")
  boolean withBar;

  @Override
  void check() {
    requireFolder(folder);
    if (String.join(" ", words).isEmpty()) {
      throw new IllegalArgumentException("Name the file to get");
    }
  }

  @Override
  @SuppressWarnings("SystemConsoleNull") // On JDK 22 to 24, a script's log gets the bar too.
  void run(Earshot node) throws IOException, InterruptedException {
    Choice choice = choose(node, String.join(" ", words));
    try (Progress progress = new Progress(err(), this::note, withBar || System.console() != null)) {
      if (choice.folder().isPresent()) {
        new FolderDownload(node, folder, progress, wait)
            .run(
                choice.candidates().get(0),
                choice.listings(),
                path -> {
                  progress.close();
                  out().println(Names.spell(path));
                });
      } else {
        // A nearer holder may have the same content under another name.
        SharedFile file = Listing.inReach(choice.listings()).get(0).file();
        Path path = new Download(node, file, folder, progress, wait).run(List.of());
        progress.note("Its SHA-256 is right: " + file.sha256());
        out().println(Names.spell(path));
      }
    }
  }

  /** Waits until what the text means is in reach, and fails if that is more than one thing. */
  private Choice choose(Earshot node, String text) throws InterruptedException {
    Search search = new Search(node, text);
    Patience patience = new Patience(wait);
    boolean hasToldOfAway = false;
    while (true) {
      Search.Found found = search.run(Search.USUAL_LIMIT, early -> {});
      if (found.isCut() && Choice.among(found.listings(), text).folder().isPresent()) {
        found = search.run(MAX_FOLDER_LISTINGS, early -> {});
      }
      Choice choice = Choice.among(found.listings(), text);
      if (!choice.candidates().isEmpty()) {
        return unlessAmbiguous(choice, found.isCut());
      }
      if (!hasToldOfAway && !choice.listings().isEmpty()) {
        hasToldOfAway = true;
        Listing.table(choice.listings()).limit(CHOICES_SHOWN).forEach(this::note);
        note("Waiting for a holder to return.");
      }
      if (!patience.pause()) {
        throw search.notFound(found);
      }
    }
  }

  private Choice unlessAmbiguous(Choice choice, boolean isCut) {
    List<String> candidates = choice.candidates();
    if (choice.folder().isEmpty() && candidates.size() > 1) {
      Listing.table(choice.listings()).limit(CHOICES_SHOWN).forEach(this::note);
      throw new Failure(Failure.AMBIGUOUS, "Several files match. Add a word, or give the id.");
    } else if (candidates.size() > 1) {
      candidates.stream().limit(CHOICES_SHOWN).forEach(this::note);
      throw new Failure(Failure.AMBIGUOUS, "Several folders match. Give the whole path.");
    } else if (choice.folder().isPresent() && isCut) {
      throw new Failure(Failure.AMBIGUOUS, "Too many files match. Give a folder within that one.");
    }
    return choice;
  }
}
