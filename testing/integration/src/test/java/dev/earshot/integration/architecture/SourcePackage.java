package dev.earshot.integration.architecture;

import static java.util.stream.Collectors.toSet;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A package of main source.
 *
 * @param info the text of its package-info, or the empty text if it has none
 */
record SourcePackage(String name, int files, String info) {
  private static final Pattern JAVADOC = Pattern.compile("(?s)/\\*\\*(.*?)\\*/");
  private static final Pattern JOB_AND_RULE = Pattern.compile("\\S.* <p>May use (.*)");
  private static final Pattern PACKAGE = Pattern.compile("\\{@(?:link|code) (dev\\.[\\w.]+)}");

  /** Returns the packages below a folder such as {@code src/main/java}. */
  static List<SourcePackage> below(Path sources) throws IOException {
    List<SourcePackage> packages = new ArrayList<>();
    try (Stream<Path> paths = Files.walk(sources)) {
      for (Path folder : paths.filter(Files::isDirectory).skip(1).toList()) {
        int files = folder.toFile().list((parent, file) -> file.endsWith(".java")).length;
        Path info = folder.resolve("package-info.java");
        String name = sources.relativize(folder).toString().replaceAll("[/\\\\]", ".");
        if (files > 0) {
          packages.add(
              new SourcePackage(name, files, Files.exists(info) ? Files.readString(info) : ""));
        }
      }
    }
    return packages;
  }

  /** Tells whether the Javadoc has some text, and then a paragraph that begins "May use". */
  boolean saysItsJobAndWhatItMayUse() {
    return JOB_AND_RULE.matcher(javadoc()).matches();
  }

  /** Returns the packages that the paragraph "May use" names. */
  Set<String> mayUse() {
    Matcher rule = JOB_AND_RULE.matcher(javadoc());
    String names = rule.matches() ? rule.group(1) : "";
    return PACKAGE.matcher(names).results().map(name -> name.group(1)).collect(toSet());
  }

  @Override
  public String toString() {
    return name + " (" + files + " files)";
  }

  private String javadoc() {
    Matcher comment = JAVADOC.matcher(info);
    return comment.find() ? comment.group(1).replaceAll("[\\s*]+", " ").strip() : "";
  }
}
