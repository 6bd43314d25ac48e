<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>comove</groupId>
    <artifactId>comove-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>backend-api</artifactId>
  <description>The backend interface, the workloads written on it, and run-time selection</description>

  <properties>
    <module.name>comove.backend</module.name>
  </properties>

  <dependencies>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-core</artifactId>
      <version>1.7</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-rng-sampling</artifactId>
      <version>1.7</version>
    </dependency>
  </dependencies>
</project>
