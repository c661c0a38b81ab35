package dev.earshot.lookup.valley;

import java.util.Set;
import org.junit.jupiter.api.extension.ConditionEvaluationResult;
import org.junit.jupiter.api.extension.ExecutionCondition;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Leaves out the two longest tests of the contracts, unless {@code -DlongSearches=true}. Their
 * queries have no limit, so the mode kd takes the search that the other providers' tests check.
 */
public final class WithoutLongSearches implements ExecutionCondition {
  private static final Set<String> LONG_TESTS =
      Set.of(
          "aNodeAtTheLimitOfOffersReturnsThemAllAndStaysQuiet",
          "amongMovingNodesItIsCompleteWithoutWaitingForEachLostLink");

  @Override
  public ConditionEvaluationResult evaluateExecutionCondition(ExtensionContext context) {
    boolean isLong =
        context.getTestMethod().filter(m -> LONG_TESTS.contains(m.getName())).isPresent();
    return isLong && !Boolean.getBoolean("longSearches")
        ? ConditionEvaluationResult.disabled("It checks only the search that all providers share")
        : ConditionEvaluationResult.enabled("It is quick, or was asked for");
  }
}
