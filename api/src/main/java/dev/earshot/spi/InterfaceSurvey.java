package dev.earshot.spi;

import dev.earshot.Diagnostics.InterfaceState;
import java.util.List;
import java.util.Map;

/** A {@link Transport} that tells the diagnostics how it uses the host's interfaces. */
@Experimental
public interface InterfaceSurvey {
  /** Returns the interfaces as last seen. Any thread may ask, and it does not wait. */
  List<InterfaceState> interfaces();

  /**
   * Returns what the transport chose where a setting left it the choice, by the setting's key. The
   * diagnostics show it among the settings. Any thread may ask, and it does not wait.
   */
  default Map<String, String> choices() {
    return Map.of();
  }
}
