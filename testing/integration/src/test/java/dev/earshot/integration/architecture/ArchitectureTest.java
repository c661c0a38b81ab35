package dev.earshot.integration.architecture;

import static com.tngtech.archunit.base.DescribedPredicate.describe;
import static com.tngtech.archunit.core.domain.JavaClass.Predicates.resideInAnyPackage;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.base.DescribedPredicate;
import com.tngtech.archunit.core.domain.JavaAccess;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import com.tngtech.archunit.lang.ArchRule;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/**
 * The rules between the modules, but for the extras, which are apps of the API. Any package that
 * they do not name counts as a protocol's.
 */
class ArchitectureTest {
  private static final JavaClasses LIBRARY =
      new ClassFileImporter()
          .withImportOption(ImportOption.Predefined.DO_NOT_INCLUDE_TESTS)
          .withImportOption(location -> !location.contains("/testing/"))
          .withImportOption(location -> !location.contains("/extras/"))
          .importPackages("dev.earshot");

  private static final DescribedPredicate<JavaClass> API =
      resideInAnyPackage("dev.earshot", "dev.earshot.spi");
  private static final DescribedPredicate<JavaClass> SHARED =
      resideInAnyPackage("dev.earshot.toolkit..", "dev.earshot.lookupbase..");
  private static final DescribedPredicate<JavaClass> OUTSIDE_WORLD =
      resideInAnyPackage("dev.earshot.core..", "dev.earshot.udp..", "dev.earshot.serial..");

  /** The simulator is held to the protocols' rules: its time and chance are its own. */
  private static final DescribedPredicate<JavaClass> DETERMINISTIC =
      DescribedPredicate.not(API.or(OUTSIDE_WORLD));

  private static final ArchRule NO_CLOCK =
      forbid(
          "the system's clocks",
          "java\\.lang\\.System\\.(nanoTime|currentTimeMillis)\\(\\)",
          "java\\.time\\.\\w+\\.now\\(.*",
          "java\\.time\\.(Clock|InstantSource)\\.(system|tick).*",
          "java\\.util\\.(Date\\.<init>\\(\\)|Calendar\\..*)",
          ".*\\.Ticker\\.systemTicker\\(\\)");

  private static final ArchRule NO_THREAD =
      forbid(
          "threads",
          "java\\.lang\\.Thread\\..*",
          "java\\.util\\.Timer\\..*",
          "java\\.util\\.concurrent\\.(Executors|ForkJoinPool|\\w*ThreadPoolExecutor)\\..*",
          "java\\.util\\.concurrent\\.Completable.*\\.(\\w+Async|\\w+Timeout|delayedExecutor)\\(.*",
          "java\\.util\\.concurrent\\.(TimeUnit\\.sleep|locks\\.LockSupport).*",
          "java\\..*\\.parallel\\w*\\(.*");

  private static final ArchRule NO_SOCKET =
      forbid("the network", "javax?\\.net\\..*", "java\\.nio\\.channels\\..*");

  private static final ArchRule NO_AMBIENT_CHANCE =
      forbid(
          "randomness that no seed decides",
          "java\\.util\\.(Random|SplittableRandom)\\.<init>\\(\\)",
          "java\\.util\\.random\\.RandomGenerator\\w*\\.(of|getDefault)\\(.*",
          ".*\\.(ThreadLocalRandom|SecureRandom|IdentityHashMap|WeakHashMap)\\..*",
          "java\\.lang\\.((Strict)?Math\\.random|System\\.identityHashCode)\\(.*",
          "java\\.util\\.(UUID\\.randomUUID\\(\\)|Collections\\.shuffle\\(java\\.util\\.List\\))",
          // A bounded Caffeine cache admits entries by ThreadLocalRandom.
          ".*\\.Caffeine\\.(maximumSize|maximumWeight|weakKeys)\\(.*");

  @Test
  void theApiNeedsOnlyTheJdk() {
    classes()
        .that(API)
        .should()
        .onlyDependOnClassesThat(API.or(resideInAnyPackage("java..", "org.jspecify..")))
        .check(LIBRARY);
  }

  @Test
  void modulesMeetOnlyInTheApiTheToolkitAndTheLookupBase() {
    slices()
        .matching("dev.earshot.(*)..")
        .should()
        .notDependOnEachOther()
        .ignoreDependency(DescribedPredicate.alwaysTrue(), API.or(SHARED))
        .check(LIBRARY);
  }

  @Test
  void onlyTheUdpTransportKnowsVertx() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.earshot.udp..")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("io.vertx..", "io.netty..")
        .check(LIBRARY);
  }

  @Test
  void protocolsTakeTimeThreadsTheNetworkAndChanceFromTheirContext() {
    NO_CLOCK.check(LIBRARY);
    NO_THREAD.check(LIBRARY);
    NO_SOCKET.check(LIBRARY);
    NO_AMBIENT_CHANCE.check(LIBRARY);
  }

  @Test
  void theRulesCatchAnOffender() {
    JavaClasses offender = new ClassFileImporter().importClasses(Offender.class);

    assertThat(List.of(NO_CLOCK, NO_THREAD, NO_SOCKET, NO_AMBIENT_CHANCE))
        .map(rule -> rule.evaluate(offender).getFailureReport().getDetails().size())
        .containsExactly(2, 1, 1, 2);
  }

  private static ArchRule forbid(String what, String... members) {
    Pattern pattern = Pattern.compile(String.join("|", members));
    return noClasses()
        .that(DETERMINISTIC)
        .should()
        .accessTargetWhere(
            describe(
                "it uses " + what,
                (JavaAccess<?> access) ->
                    pattern.matcher(access.getTarget().getFullName()).matches()));
  }

  static final class Offender {
    List<Object> offend(List<String> list) throws UnknownHostException {
      Collections.shuffle(list);
      Collections.shuffle(list, new Random(1));
      return List.of(
          Instant.now(),
          (LongSupplier) System::nanoTime,
          CompletableFuture.supplyAsync(list::size),
          InetAddress.getLocalHost(),
          new SplittableRandom());
    }
  }
}
