<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0">
  <modelVersion>4.0.0</modelVersion>

  <parent>
    <groupId>comove</groupId>
    <artifactId>comove-parent</artifactId>
    <version>0.1.0</version>
  </parent>

  <artifactId>native-kernels</artifactId>
  <description>CUDA C++ kernels, packaged as source for NVRTC</description>

  <properties>
    <module.name>comove.kernels</module.name>
  </properties>

  <build>
    <resources>
      <resource>
        <directory>src/main/cuda</directory>
        <targetPath>comove/kernels</targetPath>
      </resource>
    </resources>
  </build>
</project>
