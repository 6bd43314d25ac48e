<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>comove</groupId>
    <artifactId>comove-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>models</artifactId>
  <description>Estimators, forecasts, structural analysis, simulation and the saved model</description>

  <dependencies>
    <dependency>
      <groupId>comove</groupId>
      <artifactId>statespace</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>comove</groupId>
      <artifactId>panel</artifactId>
      <version>${project.version}</version>
    </dependency>
    <dependency>
      <groupId>org.apache.commons</groupId>
      <artifactId>commons-statistics-distribution</artifactId>
      <version>1.2</version>
      <exclusions>
        <!-- backend-api brings a newer Commons RNG, which has Philox. -->
        <exclusion>
          <groupId>org.apache.commons</groupId>
          <artifactId>commons-rng-client-api</artifactId>
        </exclusion>
        <exclusion>
          <groupId>org.apache.commons</groupId>
          <artifactId>commons-rng-sampling</artifactId>
        </exclusion>
      </exclusions>
    </dependency>
    <dependency>
      <groupId>org.ejml</groupId>
      <artifactId>ejml-simple</artifactId>
      <version>0.46.1</version>
    </dependency>
    <dependency>
      <groupId>com.fasterxml.jackson.core</groupId>
      <artifactId>jackson-core</artifactId>
      <version>2.21.4</version>
    </dependency>
    <dependency>
      <groupId>comove</groupId>
      <artifactId>cpu-backend</artifactId>
      <version>${project.version}</version>
      <scope>test</scope>
    </dependency>
  </dependencies>
</project>
