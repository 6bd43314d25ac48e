<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>comove</groupId>
    <artifactId>comove-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>statespace</artifactId>
  <description>The structured factor smoother, its band solver, and the contracts of its fused passes</description>

  <dependencies>
    <dependency>
      <groupId>comove</groupId>
      <artifactId>backend-api</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-simple</artifactId>
      <version>0.46.1</version>
    </dependency>
    <dependency>
      <groupId>comove</groupId>
      <artifactId>cpu-backend</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
