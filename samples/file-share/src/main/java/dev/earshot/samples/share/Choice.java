package dev.earshot.samples.share;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The listings that a user's text means: those that fit it most closely.
 *
 * @param folder the path that the text names, ending in a slash, if it means a folder and no file
 */
record Choice(List<Listing> listings, Optional<String> folder) {
  /** A file that fits better counts even if it is away, so that no other is taken for it. */
  static Choice among(List<Listing> found, String text) {
    String asked = Words.fold(text);
    String folder = text.replaceAll("/*$", "") + "/";
    List<Choice> choices =
        List.of(
            files(found, file -> file.id().equals(asked)),
            files(found, file -> file.name().equals(text)),
            files(found, file -> Words.fold(file.name()).equals(asked)),
            files(found, file -> Words.fold(Names.withoutFolders(file.name())).equals(asked)),
            folder(found, folder, file -> file.name().startsWith(folder)),
            folder(found, folder, file -> pathTo(folder, file).isPresent()),
            files(found, file -> file.hasWords(text)));
    return choices.stream()
        .filter(choice -> !choice.listings.isEmpty())
        .findFirst()
        .orElse(new Choice(found, Optional.empty()));
  }

  /** Returns the file's path up to the first folder that is so named, whatever the letter case. */
  static Optional<String> pathTo(String folder, SharedFile file) {
    String end = Words.fold("/" + folder);
    String name = file.name();
    for (int slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
      String path = name.substring(0, slash + 1);
      if (Words.fold("/" + path).endsWith(end)) {
        return Optional.of(path);
      }
    }
    return Optional.empty();
  }

  /** Returns the different contents or folders in reach, of which there should be one. */
  List<String> candidates() {
    return Listing.inReach(listings).stream()
        .map(Listing::file)
        .map(file -> folder.flatMap(name -> pathTo(name, file)).orElse(file.sha256()))
        .distinct()
        .toList();
  }

  private static Choice files(List<Listing> found, Predicate<SharedFile> test) {
    return new Choice(
        found.stream().filter(listing -> test.test(listing.file())).toList(), Optional.empty());
  }

  private static Choice folder(List<Listing> found, String folder, Predicate<SharedFile> test) {
    return new Choice(files(found, test).listings, Optional.of(folder));
  }
}
