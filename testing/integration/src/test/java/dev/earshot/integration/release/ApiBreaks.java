package dev.earshot.integration.release;

import static japicmp.model.JApiCompatibilityChangeType.METHOD_ADDED_TO_INTERFACE;
import static japicmp.model.JApiCompatibilityChangeType.METHOD_NEW_DEFAULT;
import static java.util.stream.Collectors.toSet;

import japicmp.cmp.JApiCmpArchive;
import japicmp.cmp.JarArchiveComparator;
import japicmp.cmp.JarArchiveComparatorOptions;
import japicmp.model.AccessModifier;
import japicmp.model.JApiChangeStatus;
import japicmp.model.JApiClass;
import japicmp.model.JApiCompatibility;
import japicmp.model.JApiCompatibilityChange;
import japicmp.model.JApiField;
import japicmp.model.JApiHasAccessModifier;
import japicmp.model.JApiModifier;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import javassist.CtClass;
import javassist.NotFoundException;

/** Finds, with japicmp, what newer modules break for programs that use the older ones' exports. */
final class ApiBreaks {
  /** Neither apps nor providers implement these, so they may gain abstract methods. */
  private static final Set<String> IMPLEMENTED_BY_EARSHOT_ALONE =
      Set.of(
          "dev.earshot.Earshot",
          "dev.earshot.Earshot$Builder",
          "dev.earshot.Mail",
          "dev.earshot.Messages",
          "dev.earshot.Mobility",
          "dev.earshot.Posting",
          "dev.earshot.spi.Context",
          "dev.earshot.spi.Link",
          "dev.earshot.spi.MailProtocol$Node",
          "dev.earshot.spi.MailProtocol$Outgoing",
          "dev.earshot.spi.NodeFactory",
          "dev.earshot.spi.Sealer",
          "dev.earshot.spi.Signatures");

  private final List<String> breaks = new ArrayList<>();

  private ApiBreaks() {}

  /** Returns a line for each change that stops a program from linking or from compiling. */
  static List<String> between(List<Path> oldJars, List<Path> newJars) {
    ApiBreaks found = new ApiBreaks();
    Set<String> promised = exports(oldJars);
    Set<String> kept = exports(newJars);
    promised.stream()
        .filter(name -> !kept.contains(name))
        .forEach(name -> found.breaks.add(name + ": PACKAGE_NOT_EXPORTED"));

    JarArchiveComparatorOptions options = new JarArchiveComparatorOptions();
    options.setAccessModifier(AccessModifier.PROTECTED);
    for (JApiClass type :
        new JarArchiveComparator(options).compare(archives(oldJars), archives(newJars))) {
      type.getOldClass()
          .filter(old -> promised.contains(old.getPackageName()))
          .filter(ApiBreaks::isVisible)
          .ifPresent(old -> found.check(type, old.isEnum()));
    }
    return found.breaks;
  }

  private void check(JApiClass type, boolean isEnum) {
    check(type, "", type);
    check(type, " superclass", type.getSuperclass());
    type.getInterfaces().forEach(each -> check(type, " " + each.getFullyQualifiedName(), each));
    type.getConstructors().forEach(each -> check(type, " constructor", each));
    type.getMethods().forEach(each -> check(type, "." + each.getName() + "()", each));
    for (JApiField field : type.getFields()) {
      check(type, "." + field.getName(), field);
      // A switch expression that covered the enum would throw on a new constant.
      if (isEnum
          && field.getChangeStatus() == JApiChangeStatus.NEW
          && type.getFullyQualifiedName().equals(field.getType().getNewValue())) {
        breaks.add(type.getFullyQualifiedName() + "." + field.getName() + ": ENUM_CONSTANT_ADDED");
      }
    }
  }

  private void check(JApiClass type, String member, JApiCompatibility part) {
    if (part instanceof JApiHasAccessModifier modified && !isVisible(modified)) {
      return;
    }
    String name = type.getFullyQualifiedName();
    for (JApiCompatibilityChange change : part.getCompatibilityChanges()) {
      boolean allowed =
          (change.isBinaryCompatible() && change.isSourceCompatible())
              || change.getType() == METHOD_NEW_DEFAULT
              || (change.getType() == METHOD_ADDED_TO_INTERFACE
                  && IMPLEMENTED_BY_EARSHOT_ALONE.contains(name));
      if (!allowed) {
        breaks.add(name + member + ": " + change.getType());
      }
    }
  }

  /** A type nested in a package-private interface is public, and still out of an app's reach. */
  private static boolean isVisible(CtClass type) {
    try {
      CtClass outer = type.getDeclaringClass();
      return (Modifier.isPublic(type.getModifiers()) || Modifier.isProtected(type.getModifiers()))
          && (outer == null || isVisible(outer));
    } catch (NotFoundException e) {
      throw new IllegalStateException(e);
    }
  }

  /** Goes by the old access, or by the new one for a member that was added. */
  private static boolean isVisible(JApiHasAccessModifier member) {
    JApiModifier<AccessModifier> access = member.getAccessModifier();
    return access
        .getOldModifier()
        .or(access::getNewModifier)
        .filter(level -> level == AccessModifier.PUBLIC || level == AccessModifier.PROTECTED)
        .isPresent();
  }

  private static Set<String> exports(List<Path> jars) {
    return ModuleFinder.of(jars.toArray(Path[]::new)).findAll().stream()
        .flatMap(module -> module.descriptor().exports().stream())
        .filter(export -> !export.isQualified())
        .map(ModuleDescriptor.Exports::source)
        .collect(toSet());
  }

  private static List<JApiCmpArchive> archives(List<Path> jars) {
    return jars.stream().map(jar -> new JApiCmpArchive(jar.toFile(), "")).toList();
  }
}
