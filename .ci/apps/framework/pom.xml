<?xml version="1.0" encoding="UTF-8"?>
<!-- An app whose versions a framework chooses. .ci/package builds it once for each line of cases.txt. -->
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>example</groupId>
    <artifactId>apps</artifactId>
    <version>1</version>
  </parent>

  <artifactId>framework</artifactId>

  <dependencyManagement>
    <dependencies>
      <dependency>
        <groupId>${bom.group}</groupId>
        <artifactId>${bom.artifact}</artifactId>
        <version>${bom.version}</version>
        <type>pom</type>
        <scope>import</scope>
      </dependency>
    </dependencies>
  </dependencyManagement>

  <!-- Where two dependencies bring Netty, their order decides the version of each of its jars. -->
  <profiles>
    <profile>
      <id>alone</id>
      <dependencies>
        <dependency>
          <groupId>dev.earshot</groupId>
          <artifactId>earshot</artifactId>
          <version>${earshot.version}</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>grpc-first</id>
      <dependencies>
        <dependency>
          <groupId>io.grpc</groupId>
          <artifactId>grpc-netty</artifactId>
          <version>1.75.0</version>
        </dependency>
        <dependency>
          <groupId>dev.earshot</groupId>
          <artifactId>earshot</artifactId>
          <version>${earshot.version}</version>
        </dependency>
      </dependencies>
    </profile>
    <profile>
      <id>grpc-last</id>
      <dependencies>
        <dependency>
          <groupId>dev.earshot</groupId>
          <artifactId>earshot</artifactId>
          <version>${earshot.version}</version>
        </dependency>
        <dependency>
          <groupId>io.grpc</groupId>
          <artifactId>grpc-netty</artifactId>
          <version>1.75.0</version>
        </dependency>
      </dependencies>
    </profile>
  </profiles>
</project>
