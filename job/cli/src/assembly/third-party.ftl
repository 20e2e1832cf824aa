The libraries in lib/ and in the cluster jar, each with its owners and its licences. The jars in lib/ are unchanged,
and hold the licence texts and notices that their authors put in them.
<#list dependencyMap as entry>
<#assign library = entry.getKey()/>

${library.groupId}:${library.artifactId}:${library.version}
<#if library.organization?? && library.organization.name??>
    ${library.organization.name}
</#if>
<#if library.url??>
    ${library.url}
</#if>
<#list library.licenses as licence>
    ${licence.name!"Licence"}<#if licence.url??>: ${licence.url}</#if>
</#list>
</#list>
