<?xml version="1.0"?>
<!-- Properties of mutex.pnml, in the format of the Model Checking Contest. -->
<property-set xmlns="http://mcc.lip6.fr/">
  <property>
    <id>exclusive</id>
    <description>At most one worker works. This holds.</description>
    <formula>
      <all-paths>
        <globally>
          <integer-le>
            <tokens-count><place>working_a</place><place>working_b</place></tokens-count>
            <integer-constant>1</integer-constant>
          </integer-le>
        </globally>
      </all-paths>
    </formula>
  </property>
  <property>
    <id>a-gets-its-chance</id>
    <description>Worker a can enter again and again. This is violated: it need never ask.</description>
    <formula>
      <all-paths>
        <globally>
          <finally>
            <is-fireable><transition>enter_a</transition></is-fireable>
          </finally>
        </globally>
      </all-paths>
    </formula>
  </property>
</property-set>
