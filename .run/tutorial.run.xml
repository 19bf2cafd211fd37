<component name="ProjectRunConfigurationManager">
  <configuration default="false" name="Tutorial: nine Walkers" type="PythonConfigurationType" factoryName="Python">
    <option name="WORKING_DIRECTORY" value="$PROJECT_DIR$" />
    <option name="IS_MODULE_SDK" value="true" />
    <option name="ADD_CONTENT_ROOTS" value="true" />
    <option name="SCRIPT_NAME" value="$PROJECT_DIR$/contagion.py" />
    <option name="PARAMETERS" value="examples/nine_walkers.ini --model examples/walker.py --seed 1 --headless" />
    <method v="2" />
  </configuration>
</component>
