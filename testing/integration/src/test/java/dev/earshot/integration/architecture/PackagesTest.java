package dev.earshot.integration.architecture;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.lang.ArchRule;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;

/** Holds each package of main source to the paragraph "May use" of its package-info. */
class PackagesTest {
  private static final Path ROOT = Path.of("../..");
  private static final Pattern MODULE = Pattern.compile("<module>(.*)</module>");
  private static final Set<String> API = Set.of("dev.earshot", "dev.earshot.spi");
  private static final int MAX_FILES = 30;

  private static final List<SourcePackage> packages = new ArrayList<>();
  private static JavaClasses compiled;

  /** Reads every module but those in testing/, which may be built after this one. */
  @BeforeAll
  static void readTheModules() throws IOException {
    String pom = Files.readString(ROOT.resolve("pom.xml"));
    List<Path> classFolders = new ArrayList<>();
    for (String module : MODULE.matcher(pom).results().map(found -> found.group(1)).toList()) {
      Path sources = ROOT.resolve(module + "/src/main/java");
      if (!module.startsWith("testing/") && Files.isDirectory(sources)) {
        packages.addAll(SourcePackage.below(sources));
        classFolders.add(ROOT.resolve(module + "/target/classes").toAbsolutePath().normalize());
      }
    }
    assertThat(classFolders).allSatisfy(folder -> assertThat(folder).isNotEmptyDirectory());
    assertThat(packages).map(SourcePackage::name).containsAll(API).contains("dev.earshot.cli");
    compiled = new ClassFileImporter().importPaths(classFolders);
  }

  @Test
  void eachSaysItsJobAndWhatItMayUse() {
    assertThat(packages)
        .filteredOn(each -> !each.saysItsJobAndWhatItMayUse())
        .as(
            "End the Javadoc of package-info with <p>May use {@link ...} or <p>May use only the API.")
        .isEmpty();
  }

  @Test
  void eachNamesOnlyPackagesThatExist() {
    List<String> known = new ArrayList<>(List.of("dev.earshot.lab"));
    packages.forEach(each -> known.add(each.name()));

    assertThat(packages).allSatisfy(each -> assertThat(each.mayUse()).isSubsetOf(known));
  }

  @Test
  void eachUsesOnlyWhatItMay() {
    assertThat(packages)
        .flatMap(each -> ruleOf(each).evaluate(compiled).getFailureReport().getDetails())
        .as("Uses of a package that the user's package-info does not name after \"May use\"")
        .isEmpty();
  }

  /** The pattern leaves out dev.earshot, which forms one API with dev.earshot.spi. */
  @Test
  void theyFormNoCycle() {
    slices().matching("dev.earshot.(**)").should().beFreeOfCycles().check(compiled);
  }

  @Test
  void noneIsTooLargeToTakeIn() {
    assertThat(packages).filteredOn(each -> each.files() > MAX_FILES).isEmpty();
  }

  @Test
  void aRuleCatchesWhatItDoesNotName() {
    SourcePackage narrow =
        new SourcePackage(
            "dev.earshot.cli",
            1,
            "/** A job.\n *\n * <p>May use {@link\n * dev.earshot.samples}. */");

    assertThat(narrow.mayUse()).containsExactly("dev.earshot.samples");
    assertThat(ruleOf(narrow).evaluate(compiled).getFailureReport().getDetails())
        .anyMatch(detail -> detail.contains("dev.earshot.samples.chat."));
  }

  private static ArchRule ruleOf(SourcePackage source) {
    List<String> allowed = new ArrayList<>(source.mayUse());
    allowed.addAll(API);
    allowed.add(source.name());
    return classes()
        .that()
        .resideInAPackage(source.name())
        .should()
        .onlyDependOnClassesThat(
            DescribedPredicate.describe(
                "its package-info names after \"May use\"",
                target -> {
                  String used = target.getPackageName();
                  return !used.startsWith("dev.earshot.") || allowed.contains(used);
                }));
  }
}
