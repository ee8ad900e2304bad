<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>dev.epikernel</groupId>
    <artifactId>epikernel-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>epikernel-kernel</artifactId>
  <description>Models, the lane compiler, simulation methods and ensembles</description>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-sampling</artifactId>
    </dependency>
    <!-- Its collections only: the buffers and queues need a JVM flag. -->
    <dependency>
      <groupId>org.agrona</groupId>
      <artifactId>agrona</artifactId>
    </dependency>
    <dependency>
      <groupId>org.ow2.asm</groupId>
      <artifactId>asm</artifactId>
      <version>9.11.1</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-core</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
      <scope>test</scope>
    </dependency>
    <dependency>
      <groupId>com.tngtech.archunit</groupId>
      <artifactId>archunit-junit5</artifactId>
      <version>1.5.0</version>
      <scope>test</scope>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <plugin>
        <artifactId>maven-surefire-plugin</artifactId>
        <!-- Most tests run a model too briefly to repay the optimising compiler. Those that need it get a JVM
             of their own, which also keeps other widths of vector from misleading Java 17's C2. -->
        <executions>
          <execution>
            <id>default-test</id>
            <configuration>
              <argLine>${argLine} -XX:TieredStopAtLevel=1</argLine>
              <forkCount>2</forkCount>
              <excludedGroups>optimised</excludedGroups>
            </configuration>
          </execution>
          <execution>
            <id>optimised</id>
            <goals>
              <goal>test</goal>
            </goals>
            <configuration>
              <argLine>${argLine} -XX:CompileCommand=quiet -XX:CompileCommand=CompileThresholdScaling,*CodeGenerated*::*,0.1</argLine>
              <groups>optimised</groups>
            </configuration>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
