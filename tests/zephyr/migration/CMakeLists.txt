cmake_minimum_required(VERSION 3.20.0)
find_package(Zephyr REQUIRED HINTS $ENV{ZEPHYR_BASE})
project(migration)

target_sources(app PRIVATE src/fruitymesh.c src/mumo.c)
