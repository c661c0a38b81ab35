package dev.earshot.samples.share;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.earshot.Query;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class NamesTest {
  private static final Path FOLDER = Path.of("downloads");
  private static final String HASH = "ab".repeat(32);

  @ParameterizedTest
  @CsvSource({
    "maps/Site plan.pdf, Site plan.pdf",
    "../x, x",
    "..\\..\\x, x",
    "/etc/x, x",
    "C:x, C_x",
    "'', file",
    "'..', file",
    "a/, file",
    ".profile, profile",
    "-rf, rf",
    "'x. ', x",
    "NUL, file-NUL",
    "com1.tar.gz, file-com1.tar.gz",
    "console.txt, console.txt",
    "'a\033[2Jb\n', a_[2Jb_",
  })
  void aPeersNameBecomesAPlainOneInTheFolder(String name, String expected) {
    assertThat(Names.inside(FOLDER, name, 1)).isEqualTo(FOLDER.resolve(expected));
  }

  @Test
  void aDownloadCannotPoseAsAPartialOne() {
    Path path = Names.inside(FOLDER, HASH + "-5.v1.part", 1);
    assertThat(Partial.isPartial(path.getFileName().toString())).isFalse();
  }

  @Test
  void aLongNameKeepsItsNumberAndExtension() {
    assertThat(Names.inside(FOLDER, "x".repeat(4000) + ".txt", 12))
        .isEqualTo(FOLDER.resolve("x".repeat(246) + " (12).txt"));
  }

  @Test
  void noNameLeavesTheFolderOrOutgrowsAnOffer() {
    List<String> bits =
        List.of(
            ".",
            "..",
            "/",
            "\\",
            " ",
            "-",
            "\0",
            "\r",
            "é",
            "😀",
            "ﷺ",
            "𐐀".repeat(70),
            "con",
            "7");
    Random random = new Random(1);
    for (int i = 0; i < 2_000; i++) {
      String name =
          random
              .ints(random.nextInt(9), 0, bits.size())
              .mapToObj(bits::get)
              .collect(Collectors.joining());
      Path path = Names.inside(FOLDER, name, 1 + i % 2);
      assertThat(path.normalize().getParent()).isEqualTo(FOLDER);
      String spelled = Names.withoutFolders(Names.spell(path));
      assertThat(spelled).matches("[^-.\\p{Cc}]\\P{Cc}*");
      assertThat(spelled.getBytes(UTF_8)).hasSizeLessThan(256);
      SharedFile file = new SharedFile(HASH, i, name);
      assertThat(SharedFile.parse(file.offer().value())).contains(file);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "Crème Brûlée.txt, creme BRULEE, true",
    "Creme brulee.txt, CRÈME, true",
    "Cre\u0300me.txt, crème, true",
    "Straße.png, STRASSE, true",
    "Łódź_Ærø.gpx, lodz aero, true",
    "İstanbul ılık, istanbul ILIK, true",
    "ΟΔΌΣ.txt, οδος, true",
    "東京タワー.jpg, 東京, true",
    "holiday/track01.mp3, holiday track, true",
    "track01.mp3, track01.mp3, true",
    "track01.mp3, track02, false",
    "Site plan.pdf, site map, false",
    "x, abababababab, true",
  })
  void wordsMatchWhateverTheirCaseAndAccents(String name, String words, boolean matches) {
    assertThat(SharedFile.query(words).matches(new SharedFile(HASH, 1, name).offer()))
        .isEqualTo(matches);
  }

  @ParameterizedTest
  @CsvSource({
    "schedule.txt, sched, true",
    "maps/Crème Brûlée.txt, MAP brul, true",
    "day 1/track01.mp3, 1 trac, true",
    "東京 guidebook, 東京 guide, true",
    "school.txt, sched, false",
    "schedule.txt, edule, false",
    "schedule.txt, sc txt, false",
  })
  void wordsMatchByTheirStartsFromThreeLettersOn(String name, String words, boolean matches) {
    SharedFile file = new SharedFile(HASH, 1, name);
    Query query = SharedFile.queryByStarts(words).orElseThrow();
    assertThat(query.matches(file.offer()) && file.hasStarts(words)).isEqualTo(matches);
  }

  @Test
  void valuesThatAreNoFilesAreSkipped() {
    for (String value : List.of("", "x 1 a", HASH + " -1 a", HASH + " " + "9".repeat(19) + " a")) {
      assertThat(SharedFile.parse(value)).isEmpty();
    }
  }
}
