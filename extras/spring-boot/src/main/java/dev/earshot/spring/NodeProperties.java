package dev.earshot.spring;

import dev.earshot.Earshot;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.core.env.ConfigurableEnvironment;
import org.springframework.core.env.EnumerablePropertySource;
import org.springframework.core.env.PropertySource;

/** Turns the properties {@code earshot.*} into the node's settings, whichever providers it has. */
final class NodeProperties {
  private static final String PREFIX = "earshot.";

  private NodeProperties() {}

  /**
   * Spring's binder would change the case of ids in keys, and cannot tell a dot from a dash in the
   * environment. So the names come from the sources as they are spelled, and Spring picks each
   * value. The node reads by itself what is in the environment alone.
   */
  static Earshot.Builder builderFrom(ConfigurableEnvironment environment) {
    Set<String> names = new TreeSet<>();
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (source instanceof EnumerablePropertySource<?> enumerable) {
        for (String name : enumerable.getPropertyNames()) {
          if (isSetting(name)) {
            names.add(name.replaceFirst("\\[\\d+]$", ""));
          }
        }
      }
    }
    Earshot.Builder builder = Earshot.builder();
    names.forEach(name -> builder.set(name.substring(PREFIX.length()), valueOf(name, environment)));
    return builder;
  }

  private static boolean isSetting(String name) {
    return name.startsWith(PREFIX)
        && !name.equals(PREFIX + "enabled")
        && !name.startsWith(ServiceProperties.PREFIX + ".");
  }

  /** A list of YAML becomes one value with commas. It comes whole from the first source with it. */
  private static String valueOf(String name, ConfigurableEnvironment environment) {
    for (PropertySource<?> source : environment.getPropertySources()) {
      if (ConfigurationPropertySources.isAttachedConfigurationPropertySource(source)) {
        continue;
      }
      if (source.containsProperty(name)) {
        break;
      }
      List<String> items = new ArrayList<>();
      for (int i = 0; source.containsProperty(name + "[" + i + "]"); i++) {
        items.add(String.valueOf(source.getProperty(name + "[" + i + "]")));
      }
      if (!items.isEmpty()) {
        return environment.resolveRequiredPlaceholders(String.join(",", items));
      }
    }
    return environment.getProperty(name, "");
  }
}
