package dev.epikernel;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The order of the kernel's packages, as docs/architecture.md gives it. */
class ArchitectureTest {
  /** Each may use those before it. */
  private static final List<String> ORDER =
      List.of(
          "columns",
          "text",
          "spec",
          "syntax",
          "expand",
          "lanes",
          "jit",
          "sampling",
          "rates",
          "state",
          "bounds",
          "diagnosis",
          "schedule",
          "integration",
          "method",
          "engine",
          "summary",
          "ensemble");

  private static final JavaClasses KERNEL =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.epikernel");

  private static String[] packages(List<String> names) {
    return names.stream().map(name -> "dev.epikernel.internal." + name).toArray(String[]::new);
  }

  @Test
  void everyInternalPackageHasItsPlace() {
    classes()
        .that()
        .resideInAPackage("dev.epikernel.internal..")
        .should()
        .resideInAnyPackage(packages(ORDER))
        .check(KERNEL);
  }

  @Test
  void packagesUseOnlyThoseBeforeThem() {
    for (int i = 1; i < ORDER.size(); i++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(ORDER.subList(0, i)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(ORDER.subList(i, i + 1)))
          .check(KERNEL);
    }
  }

  @Test
  void onlyTheJitKnowsBytecodeAndVectors() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.epikernel.internal.jit")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.objectweb.asm..", "jdk.incubator.vector..")
        .check(KERNEL);
  }

  /** The rest of Agrona needs a JVM flag. */
  @Test
  void onlyAgronasCollectionsAreUsed() {
    noClasses()
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.agrona", "org.agrona.concurrent..")
        .check(KERNEL);
  }

  @Test
  void methodsAreNamedOnlyWhereTheyAreEnrolled() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.epikernel.internal.method")
        .and()
        .doNotBelongToAnyOf(Method.class)
        .should()
        .dependOnClassesThat()
        .haveNameMatching("dev\\.epikernel\\.internal\\.method\\.\\w+Method")
        .check(KERNEL);
  }
}
