# The conventional directories of an installation, where no CMake is installed.
foreach(_row BIN=bin SBIN=sbin LIB=lib LIBEXEC=libexec INCLUDE=include SYSCONF=etc LOCALSTATE=var
    RUNSTATE=var/run SHAREDSTATE=com DATAROOT=share DATA=share INFO=share/info LOCALE=share/locale
    MAN=share/man DOC=share/doc/${PROJECT_NAME})
  string(REGEX MATCH "^([A-Z]+)=(.*)" _row "${_row}")
  if(NOT CMAKE_INSTALL_${CMAKE_MATCH_1}DIR)
    set(CMAKE_INSTALL_${CMAKE_MATCH_1}DIR "${CMAKE_MATCH_2}" CACHE PATH "" FORCE)
  endif()
  get_filename_component(CMAKE_INSTALL_FULL_${CMAKE_MATCH_1}DIR "${CMAKE_INSTALL_${CMAKE_MATCH_1}DIR}"
    ABSOLUTE BASE_DIR "${CMAKE_INSTALL_PREFIX}")
endforeach()
