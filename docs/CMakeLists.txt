# vgb-info's manual page, and the target `reference`, which makes the API reference from the public headers.
if(VGB_INSTALL AND TARGET vgb-info)
  install(FILES man/vgb-info.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()

find_program(VGB_DOXYGEN doxygen)
if(is_top_level AND VGB_DOXYGEN)
  add_custom_target(reference
                    COMMAND ${CMAKE_COMMAND} -E env VGB_VERSION=${PROJECT_VERSION} VGB_OUTPUT=${PROJECT_BINARY_DIR}
                            ${VGB_DOXYGEN} docs/reference/Doxyfile
                    WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}
                    COMMENT "Writing ${PROJECT_BINARY_DIR}/reference/index.html"
                    VERBATIM)
endif()
